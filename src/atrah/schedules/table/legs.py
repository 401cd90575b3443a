"""The leg that a row of a schedule stands for on a given day."""

import datetime
import math
import re
import unicodedata
from functools import cache

import numpy as np

from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, InputError
from atrah.model.money import FREIGHT, PASSENGER
from atrah.model.table import NONE, Flags
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.legs import Leg
from atrah.schedules.legs.selection import Service, kind_of
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.times import Times

NOT_GIVEN = ("NA", "N/A", "NULL", "NAN")
_NO_TAIL = (*NOT_GIVEN, "0", "000000", "UNKNOW", "UNKNOWN")
_AMOUNTS = ("demand", "fare", "distance_km")
_YES = ("1", "1.0", "1.00", "true", "yes", "y")
_DESIGNATOR = re.compile(r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z])[ -]?\d{1,4}[A-Z]?")


class Rows:
    """Faults go to the sheet, and a row that has one gives no leg."""

    def __init__(
        self,
        sheet: Sheet,
        order: str | None,
        settings: ImportSettings,
        account: Account,
    ) -> None:
        self._sheet = sheet
        self._times = Times(sheet, order, settings, account)
        self.zones = self._times.zones
        self._services = services_of(sheet)
        self._numbers = sheet.names("flight")
        self._origins = sheet.names("origin")
        self._destinations = sheet.names("destination")
        self._fleets = sheet.names("planned_fleet", empty="")
        self._seats = sheet.wholes("seats", 0, 2000, empty=NONE).tolist()
        self._amounts = {
            name: sheet.amounts(name, empty=math.nan, low=0).tolist() for name in _AMOUNTS
        }
        self._tails = tails_of(sheet)
        self._bad = {fault.row for fault in sheet.faults}

    def leg(self, row: int, day: datetime.date) -> tuple[Leg | None, int | None]:
        """The leg, and the block minutes that the row's arrival implies."""
        if self._sheet.rows[row] in self._bad or not self._times.has_zones(row):
            return None, None
        try:
            leaves, block, implied = self._times.of(row, day)
        except InputError as error:
            self._sheet.faults += [fault for fault in error.faults if isinstance(fault, Fault)]
            return None, None
        service = self._services[row]
        number = self._numbers[row]
        leg = Leg(
            number if number.upper().startswith(service.carrier) else service.carrier + number,
            day.isoweekday(),
            self._origins[row],
            self._destinations[row],
            leaves,
            block,
            planned_fleet=self._fleets[row],
            carrier=service.carrier,
            operator=service.operator,
            kind=service.kind,
            seats=None if self._seats[row] == NONE else self._seats[row],
            tail=self._tails[row],
            **{name: amounts[row] for name, amounts in self._amounts.items()},
        )
        return leg, implied


def tails_of(sheet: Sheet) -> list[str]:
    """Empty for a row that names none."""
    return ["" if name.upper() in _NO_TAIL else name for name in sheet.names("tail", empty="")]


def are_cancelled(sheet: Sheet) -> Flags:
    return np.array([text.lower() in _YES for text in sheet.texts("cancelled")], dtype=bool)


def services_of(sheet: Sheet) -> list[Service]:
    @cache
    def service(carrier: str, operator: str, service_type: str, fleet: str, seats: str) -> Service:
        carrier, operator = (
            unicodedata.normalize("NFKC", code).upper() for code in (carrier, operator)
        )
        kind = kind_of(service_type, fleet)
        has_no_seats = kind == PASSENGER and not service_type and seats in ("0", "0.0")
        return Service(carrier or operator, operator or carrier, FREIGHT if has_no_seats else kind)

    carriers = (
        sheet.texts("carrier")
        if sheet.cells.keys() & {"carrier", "operator"}
        else _designators(sheet)
    )
    return list(
        map(
            service,
            carriers,
            *map(sheet.texts, ("operator", "service_type", "planned_fleet", "seats")),
        )
    )


def _designators(sheet: Sheet) -> list[str]:
    """The carrier that each flight number begins with. Names such as F0001 and F1001 have none."""
    marks = {text: _DESIGNATOR.fullmatch(text) for text in set(sheet.texts("flight"))}
    codes = {text: mark[1] for text, mark in marks.items() if mark}
    distinct = set(codes.values())
    if len(codes) < len(marks) or (
        len(distinct) > 1 and all(code[1].isdigit() for code in distinct)
    ):
        codes = {}
    return [codes.get(text, "") for text in sheet.texts("flight")]
