"""Which of a schedule's legs this airline's aircraft fly."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from atrah.model.errors import Fault, InputError
from atrah.model.money import FREIGHT, PASSENGER, SURFACE
from atrah.schedules.legs.legs import Schedule
from atrah.schedules.legs.settings import ImportSettings

UNNAMED_OPERATOR = "?"
"""Stands for another airline, whose code the schedule does not give."""

# IATA's service types, and its equipment codes for what does not fly.
_FREIGHT_SERVICES = {"F", "H", "A", "M"}
_SURFACE_SERVICES = {"U", "V"}
_ROAD_VEHICLES = {"BUS", "RFS", "LMO"}
_BOATS = {"LCH", "HOV"}
_TRAINS = {"TRN", "TRS", "THS", "THT", "TSL", "TGV", "ICE", "MTL"}
_VEHICLES = _ROAD_VEHICLES | _BOATS | _TRAINS

_MOST_CARRIERS_LISTED = 40


class Service(NamedTuple):
    """Who sells a leg, who flies it, and what it carries."""

    carrier: str
    """The airline whose flight number it has."""
    operator: str
    kind: int
    """PASSENGER, FREIGHT or SURFACE."""


def service_kind(service_type: str, aircraft_type: str) -> int:
    """Tell from its IATA codes whether a leg is PASSENGER, FREIGHT or SURFACE."""
    if service_type.upper() in _SURFACE_SERVICES or aircraft_type.upper() in _VEHICLES:
        return SURFACE
    return FREIGHT if service_type.upper() in _FREIGHT_SERVICES else PASSENGER


def reasons_to_leave_out(
    file: str, services: Sequence[Service], settings: ImportSettings
) -> list[str]:
    """Give the reason for leaving out each row, which is empty for a row that stays."""
    row_counts = Counter(services)
    our_carriers = _our_carriers(file, row_counts, settings)
    reasons = {service: _reason(service, our_carriers, settings) for service in row_counts}
    return [reasons[service] for service in services]


def drop_code_share_copies(schedule: Schedule) -> None:
    """Keep a leg that several carriers sell once, under its operator's number if it has one."""
    flown = set()
    operators_first = sorted(schedule.legs, key=lambda leg: leg.carrier != leg.operator)
    for leg in operators_first:
        operation = (leg.operator, leg.origin, leg.destination, leg.departure)
        if operation in flown and leg.carrier != leg.operator:
            schedule.account.left_out["listed again under a partner's number"] += 1
            del schedule.legs[leg]
        flown.add(operation)


def _reason(service: Service, our_carriers: set[str], settings: ImportSettings) -> str:
    if service.operator.upper() not in our_carriers:
        if service.carrier.upper() not in our_carriers:
            return "of other carriers"
        if not settings.keep_partners:
            return "operated by a partner (--keep-partners keeps them)"
    if service.kind == SURFACE and not settings.keep_surface:
        return "by road, rail or sea (--keep-surface keeps them)"
    return ""


def _our_carriers(file: str, row_counts: Counter[Service], settings: ImportSettings) -> set[str]:
    """Take the carriers that the settings name, or else the only one that sells flights."""
    rows_by_code = _rows_by_code(row_counts)
    commonest = rows_by_code.most_common(_MOST_CARRIERS_LISTED)
    listing = ", ".join(f"{code} ({count:,} rows)" for code, count in commonest)
    named = {code.upper() for code in settings.carriers}
    if unknown := named - rows_by_code.keys():
        cause = f"--carrier {min(unknown)}: the schedule has no such carrier"
        if listing:
            raise InputError(Fault(file, f"{cause}; it has {listing}"))
        remedy = "it names none, or --column carrier=HEADER must say where"
        raise InputError(Fault(file, f"{cause}; {remedy}"))
    if named:
        return named
    marketing = {service.carrier.upper() for service in row_counts} - {""}
    if len(marketing) > 1:
        remedy = "name those that share a fleet with --carrier CODE"
        raise InputError(Fault(file, f"the schedule has several carriers: {listing}; {remedy}"))
    return marketing | {""}  # a row that names no carrier is ours too


def _rows_by_code(row_counts: Counter[Service]) -> Counter[str]:
    """Count the rows that each airline sells or operates."""
    rows = Counter[str]()
    for service, count in row_counts.items():
        for code in dict.fromkeys([service.carrier.upper(), service.operator.upper()]):
            if code not in ("", UNNAMED_OPERATOR):
                rows[code] += count
    return rows
