"""Which of a schedule's legs this airline's aircraft fly."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from atrah.model.errors import Fault, InputError
from atrah.model.money import FREIGHT, PASSENGER, SURFACE
from atrah.schedules.legs.legs import Schedule
from atrah.schedules.legs.settings import ImportSettings

_FREIGHT_SERVICES, _SURFACE_SERVICES = set("FHAM"), set("UV")
"""IATA's service types."""
_VEHICLES = {
    "BUS",
    "RFS",
    "LMO",
    "LCH",
    "HOV",
    "TRN",
    "TRS",
    "THS",
    "THT",
    "TSL",
    "TGV",
    "ICE",
    "MTL",
}
_MOST_LISTED = 40


class Service(NamedTuple):
    carrier: str
    """Whose flight number it has."""
    operator: str
    kind: int


def kind_of(service_type: str, aircraft_type: str) -> int:
    if service_type.upper() in _SURFACE_SERVICES or aircraft_type.upper() in _VEHICLES:
        return SURFACE
    return FREIGHT if service_type.upper() in _FREIGHT_SERVICES else PASSENGER


def reasons_to_leave_out(
    file: str, services: Sequence[Service], settings: ImportSettings
) -> list[str]:
    """For each row, and empty for one that stays."""
    distinct = Counter(services)
    ours = _our_carriers(file, distinct, settings)

    def reason(service: Service) -> str:
        if service.operator.upper() not in ours:
            if service.carrier.upper() not in ours:
                return "of other carriers"
            if not settings.keep_partners:
                return "operated by a partner (--keep-partners keeps them)"
        is_unwanted = service.kind == SURFACE and not settings.keep_surface
        return "by road, rail or sea (--keep-surface keeps them)" if is_unwanted else ""

    reasons = {service: reason(service) for service in distinct}
    return [reasons[service] for service in services]


def _our_carriers(file: str, services: Counter[Service], settings: ImportSettings) -> set[str]:
    rows = Counter[str]()
    for service, count in services.items():
        rows.update(
            dict.fromkeys({service.carrier.upper(), service.operator.upper()} - {"", "?"}, count)
        )
    listing = ", ".join(
        f"{code} ({count:,} rows)" for code, count in rows.most_common(_MOST_LISTED)
    )
    named, marketing = (
        {code.upper() for code in settings.carriers},
        {each.carrier.upper() for each in services},
    )
    if unknown := named - rows.keys():
        known = (
            f"it has {listing}"
            if rows
            else "it names none, or --column carrier=HEADER must say where"
        )
        raise InputError(
            Fault(file, f"--carrier {min(unknown)}: the schedule has no such carrier; {known}")
        )
    if not named and len(marketing - {""}) > 1:
        cause = f"the schedule has several carriers: {listing}; name those that share a fleet with --carrier CODE"
        raise InputError(Fault(file, cause))
    return named or marketing | {""}


def drop_code_share_copies(schedule: Schedule) -> None:
    """A leg that several carriers sell stays once, under its operator's own number if it has one."""
    flown = set()
    for leg in sorted(schedule.legs, key=lambda leg: leg.carrier != leg.operator):
        if (
            key := (leg.operator, leg.origin, leg.destination, leg.departure)
        ) in flown and leg.carrier != leg.operator:
            schedule.account.left_out["listed again under a partner's number"] += 1
            del schedule.legs[leg]
        flown.add(key)
