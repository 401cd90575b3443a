"""The cabins of an aircraft type, each of which is a fleet of its own."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress

from atrah.io.formats.grids import Dialect, Grid
from atrah.io.sheets.header import Layout, read_sheet
from atrah.model.errors import InputError
from atrah.model.money import PASSENGER
from atrah.schedules.legs.legs import Leg
from atrah.schedules.ssim.records import Record

CABIN_MARK = "-"
"""Stands between the type and the cabin in a fleet's name, as in 77W-J14W28Y430."""
LAYOUT = r"(?:[A-Z]\d{1,3})+"


def cabin_of(configuration: str) -> str:
    """The seats by compartment, such as J14Y200, or else the version code. Empty if it has neither.

    Zeros do not count, so F0Y064 is the cabin Y64.
    """
    seats, _, version = configuration.strip().partition("VV")
    layout = re.match(LAYOUT, seats)
    compartments = re.findall(r"([A-Z])(\d+)", layout[0]) if layout else []
    cabin = "".join(f"{letter}{int(count)}" for letter, count in compartments if int(count))
    if not cabin and version:
        return f"VV{version.strip()}"
    return cabin


def fleets_named_in(tables: Iterable[Callable[[], Grid]], dialect: Dialect) -> set[str]:
    """The fleets that the user's own tables name. A table's faults are told when it is used."""
    layout = Layout(("fleet",), aliases={"fleet": ("fleet", "planned_fleet")})
    names = set[str]()
    for table in tables:
        with suppress(InputError):
            names.update(read_sheet(table(), layout, dialect, []).texts("fleet"))
    return names


def fleets_by_cabin(
    records: Mapping[Leg, Record],
    own_fleets: Collection[str],
    notes: list[str],
) -> dict[Leg, str]:
    """Each leg's planned fleet. `own_fleets` are the names that the user's own tables use.

    A leg that shows none of the passenger cabins of its type counts with the most common one.
    """
    cabins = defaultdict[str, Counter[str]](Counter)
    for leg, record in records.items():
        cabin = cabin_of(record.configuration)
        if cabin and leg.kind == PASSENGER:
            cabins[record.fleet][cabin] += 1
    names = {code: _fleet_names(code, cabins[code], own_fleets, notes) for code in sorted(cabins)}
    fleets = {}
    for leg, record in records.items():
        by_cabin = names.get(record.fleet, {})
        usual = next(iter(by_cabin.values()), record.fleet)
        fleets[leg] = by_cabin.get(cabin_of(record.configuration), usual)
    return fleets


def _fleet_names(
    code: str,
    cabins: Counter[str],
    own_fleets: Collection[str],
    notes: list[str],
) -> dict[str, str]:
    """The fleet of each cabin of one type, with the most common cabin first."""
    keeps_plain_name = code in own_fleets or len(cabins) == 1
    names = {}
    for cabin, _ in cabins.most_common():
        name = f"{code}{CABIN_MARK}{cabin}"
        names[cabin] = code if keeps_plain_name and name not in own_fleets else name
    merged = [f"{code}{CABIN_MARK}{cabin}" for cabin, name in names.items() if name == code]
    if len(merged) > 1:
        notes.append(
            f"Check this: the {code} has {len(merged)} cabins, which are one fleet since your"
            f" tables name {code}. The names {', '.join(merged)} keep them apart.",
        )
    elif len(names) > 1:
        notes.append(f"Each cabin of the {code} is a fleet: {', '.join(names.values())}.")
    return names
