"""Time zones and distances, from the airportsdata and tzdata packages."""

import math
from functools import cache
from importlib.resources import files
from typing import Any
from zoneinfo import ZoneInfo

from atrah.model.errors import InputError

_EARTH_RADIUS_KM = 6371


@cache
def _airports(codes: Any) -> dict[str, Any]:
    import airportsdata

    return airportsdata.load(codes)


def _airport(code: str) -> Any:
    return _airports("ICAO" if len(code) == 4 else "IATA").get(code.upper())


def zone_of(code: str) -> str | None:
    return airport["tz"] if (airport := _airport(code)) else None


@cache
def time_zone(name: str) -> ZoneInfo:
    """By the rules that were installed with this package. `ZoneInfo(name)` would prefer the machine's own."""
    if name not in files("tzdata").joinpath("zones").read_text(encoding="utf-8").split():
        raise InputError(f"{name!r} is not a time zone; write one such as Europe/Paris or UTC")
    with files("tzdata.zoneinfo").joinpath(name).open("rb") as rules:
        return ZoneInfo.from_file(rules, key=name)


@cache
def distance_km(origin: str, destination: str) -> float:
    """Along the great circle; not a number if an airport is unknown."""
    ends = _airport(origin), _airport(destination)
    if not all(ends):
        return math.nan
    (north, east), (other_north, other_east) = (
        map(math.radians, (end["lat"], end["lon"])) for end in ends
    )
    half = math.sin((other_north - north) / 2) ** 2
    half += math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(half, 1)))
