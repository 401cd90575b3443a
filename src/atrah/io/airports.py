"""Time zones and distances, from the airportsdata and tzdata packages."""

import math
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, Literal
from zoneinfo import ZoneInfo

from atrah.model.errors import InputError

_EARTH_RADIUS_KM = 6371
_ICAO_LETTERS = 4


def zone_of(code: str) -> str | None:
    """Return the name of an airport's time zone, or None if the airport is unknown."""
    airport = _airport(code)
    return airport["tz"] if airport else None


@cache
def time_zone(name: str) -> ZoneInfo:
    """Load a time zone from the tzdata package.

    `ZoneInfo(name)` would prefer the machine's rules, so results could differ between machines.
    """
    known_zones = files("tzdata").joinpath("zones").read_text(encoding="utf-8").split()
    if name not in known_zones:
        raise InputError(f"{name!r} is not a time zone; write one such as Europe/Paris or UTC")
    with files("tzdata.zoneinfo").joinpath(name).open("rb") as rules:
        return ZoneInfo.from_file(rules, key=name)


@cache
def distance_km(origin: str, destination: str) -> float:
    """Return the great-circle distance between two airports, or NaN if either is unknown."""
    start = _airport(origin)
    end = _airport(destination)
    if not start or not end:
        return math.nan
    start_latitude = math.radians(start["lat"])
    end_latitude = math.radians(end["lat"])
    longitude_change = math.radians(end["lon"]) - math.radians(start["lon"])
    north_south = _haversine(end_latitude - start_latitude)
    east_west = math.cos(start_latitude) * math.cos(end_latitude) * _haversine(longitude_change)
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(north_south + east_west, 1)))


def _haversine(angle: float) -> float:
    return math.sin(angle / 2) ** 2


def _airport(code: str) -> Mapping[str, Any] | None:
    airports = _airports("ICAO" if len(code) == _ICAO_LETTERS else "IATA")
    return airports.get(code.upper())


@cache
def _airports(code_type: Literal["ICAO", "IATA"]) -> Mapping[str, Mapping[str, Any]]:
    import airportsdata  # most runs have no use for it

    return airportsdata.load(code_type)
