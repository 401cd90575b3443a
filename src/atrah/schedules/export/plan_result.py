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
    """Read the week that the plan's summary names, if it has a summary and names one."""
    with suppress(ValueError, TypeError):
        return datetime.date.fromisoformat(_in_summary(plan, "week"))
    return None


def listed_as_dropped(plan: Path) -> set[str] | None:
    """Read the flights in `dropped.csv`, or give None if there is no such file."""
    file = plan.with_name("dropped.csv")
    if not file.exists():
        return None
    sheet = read_sheet(file_grid(file, Dialect()), Layout(("flight",)), Dialect(), [])
    return set(sheet.names("flight"))


def count_of_dropped(plan: Path) -> int:
    """Read how many flights the plan drops from its summary. Without one, that is 0."""
    count = _in_summary(plan, "dropped_flights")
    return count if isinstance(count, int) else 0


def dropped_by_what_if(plan: Path, unflown: Mapping[str, Leg]) -> set[str]:
    """Name the unflown legs to which the plan's what-if gave a `drop_cost`.

    It gives none if they are more than the plan drops: some were then never imported.
    """
    what_ifs = list(_drop_costs(plan))
    dropped = {name for name, leg in unflown.items() if _may_be_dropped(name, leg, what_ifs)}
    return dropped if len(dropped) <= count_of_dropped(plan) else set()


def _drop_costs(plan: Path) -> Iterator[Mapping[str, object]]:
    """Yield the drop costs that each what-if in turn sets, by flight or by series."""
    what_if = _in_summary(plan, "settings", "what_if")
    while isinstance(what_if, dict):
        with suppress(KeyError, TypeError, ValueError):
            yield dict(what_if["set"]["drop_cost"])
        what_if = what_if.get("then")


def _may_be_dropped(name: str, leg: Leg, what_ifs: list[Mapping[str, object]]) -> bool:
    """The last what-if that names the flight decides. A cost of None says that it must be flown."""
    for costs in reversed(what_ifs):
        for key in (name, leg.series, _EVERY_FLIGHT):
            if key in costs:
                return costs[key] is not None
    return False


def _in_summary(plan: Path, *keys: str) -> Any:
    """Read the value under some nested keys of `summary.json`, or give None if there is none."""
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        value = json.loads(plan.with_name("summary.json").read_bytes())
        for key in keys:
            value = value[key]
        return value
    return None
