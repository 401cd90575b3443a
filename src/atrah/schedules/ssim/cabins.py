"""The cabins of an aircraft type, each of which is a fleet of its own."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping

from atrah.model.money import PASSENGER
from atrah.schedules.legs.legs import Leg
from atrah.schedules.ssim.records import SEATS_BY_COMPARTMENT, VERSION_MARK, Record

CABIN_MARK = "-"
"""Stands between the type and the cabin in a fleet's name, as in 77W-J14W28Y430."""


def cabin_of(configuration: str) -> str:
    """Name a cabin by its seats, such as J14Y200, or else by its version code.

    Zeros do not count, so F0Y064 is the cabin Y64. With neither seats nor code, the name is empty.
    """
    seats, _, version = configuration.strip().partition(VERSION_MARK)
    layout = re.match(SEATS_BY_COMPARTMENT, seats)
    compartments = re.findall(r"([A-Z])(\d+)", layout.group()) if layout else []
    cabin = "".join(f"{letter}{int(count)}" for letter, count in compartments if int(count))
    if not cabin and version:
        return f"{VERSION_MARK}{version.strip()}"
    return cabin


def fleets_by_cabin(
    records: Mapping[Leg, Record],
    user_fleets: Collection[str],
    notes: list[str],
) -> dict[Leg, str]:
    """Name each leg's planned fleet. `user_fleets` are the names in the user's own tables.

    A leg that shows none of the passenger cabins of its type counts with the most common one.
    """
    cabins = defaultdict[str, Counter[str]](Counter)
    for leg, record in records.items():
        cabin = cabin_of(record.configuration)
        if cabin and leg.service_kind == PASSENGER:
            cabins[record.aircraft_type][cabin] += 1
    names = {code: _fleet_names(code, cabins[code], user_fleets, notes) for code in sorted(cabins)}
    fleets = {}
    for leg, record in records.items():
        by_cabin = names.get(record.aircraft_type, {})
        usual = next(iter(by_cabin.values()), record.aircraft_type)
        fleets[leg] = by_cabin.get(cabin_of(record.configuration), usual)
    return fleets


def _fleet_names(
    code: str,
    cabins: Counter[str],
    user_fleets: Collection[str],
    notes: list[str],
) -> dict[str, str]:
    """Name the fleet of each cabin of one type, with the most common cabin first."""
    keeps_plain_name = code in user_fleets or len(cabins) == 1
    names = {}
    for cabin, _ in cabins.most_common():
        name = f"{code}{CABIN_MARK}{cabin}"
        names[cabin] = code if keeps_plain_name and name not in user_fleets else name
    merged = [f"{code}{CABIN_MARK}{cabin}" for cabin, name in names.items() if name == code]
    if len(merged) > 1:
        notes.append(
            f"Check this: the {code} has {len(merged)} cabins, which are one fleet since your"
            f" tables name {code}. The names {', '.join(merged)} keep them apart.",
        )
    elif len(names) > 1:
        notes.append(f"Each cabin of the {code} is a fleet: {', '.join(names.values())}.")
    return names
