"""What the files beside a plan say of it: its week, and the flights that it drops."""

import datetime
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from atrah.io.formats.grids import Dialect, file_grid
from atrah.io.sheets.header import Layout, read_sheet
from atrah.schedules.legs.legs import Leg

_EVERY_FLIGHT = "*"


def week_in_summary(plan: Path) -> datetime.date | None:
    with suppress(ValueError, TypeError):
        return datetime.date.fromisoformat(_in_summary(plan, "week"))
    return None


def listed_as_dropped(plan: Path) -> set[str] | None:
    """The flights in `dropped.csv`, or None if there is no such file."""
    file = plan.with_name("dropped.csv")
    if not file.exists():
        return None
    sheet = read_sheet(file_grid(file, Dialect()), Layout(("flight",)), Dialect(), [])
    return set(sheet.names("flight"))


def count_of_dropped(plan: Path) -> int:
    count = _in_summary(plan, "dropped_flights")
    return count if isinstance(count, int) else 0


def dropped_by_what_if(plan: Path, unflown: Mapping[str, Leg]) -> set[str]:
    """Those of the legs that the plan does not fly to which its what-if gave a `drop_cost`.

    It gives none if they are more than the plan drops: some were then never imported.
    """
    layers = list(_drop_costs(plan))
    dropped = {name for name, leg in unflown.items() if _may_be_dropped(name, leg, layers)}
    return dropped if len(dropped) <= count_of_dropped(plan) else set()


def _drop_costs(plan: Path) -> Iterator[Mapping[str, object]]:
    """By flight or series, for each what-if in turn."""
    what_if = _in_summary(plan, "settings", "what_if")
    while isinstance(what_if, dict):
        with suppress(KeyError, TypeError, ValueError):
            yield dict(what_if["set"]["drop_cost"])
        what_if = what_if.get("then")


def _may_be_dropped(name: str, leg: Leg, layers: list[Mapping[str, object]]) -> bool:
    """The last what-if that names the flight decides. A cost of None says that it must be flown."""
    for costs in reversed(layers):
        for key in (name, f"{leg.flight_number}-{leg.origin}", _EVERY_FLIGHT):
            if key in costs:
                return costs[key] is not None
    return False


def _in_summary(plan: Path, *keys: str) -> Any:
    """The value under some nested keys of `summary.json`, or None if there is none."""
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        value = json.loads(plan.with_name("summary.json").read_bytes())
        for key in keys:
            value = value[key]
        return value
    return None
