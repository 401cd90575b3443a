"""Time zones and distances, from the airportsdata package."""

import math
from functools import cache
from typing import Any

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
def distance_km(origin: str, destination: str) -> float:
    """Along the great circle; not a number if an airport is unknown."""
    ends = _airport(origin), _airport(destination)
    if not all(ends):
        return math.nan
    (north, east), (other_north, other_east) = (map(math.radians, (end["lat"], end["lon"])) for end in ends)
    half = math.sin((other_north - north) / 2) ** 2
    half += math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(half, 1)))
