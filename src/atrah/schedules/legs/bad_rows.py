"""Rows of a schedule that cannot be read, or that contradict another row."""

from collections.abc import Sequence

from atrah.model.errors import Fault, InputError
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.legs import DepartureKey, Leg, Schedule
from atrah.schedules.legs.settings import ImportSettings

_WAY_OUT = "In a table, --skip-bad-rows leaves such rows out, and counts them."
_FLAGS_FOR_THE_WHOLE_FILE = ("--zone", "--date-order", "--decimal", "--encoding")
"""A fault that names one of these is a doubt about the file, which no row is to blame for."""
_MOST_SHOWN = 3


def skip_or_refuse(
    faults: Sequence[Fault],
    row_count: int,
    settings: ImportSettings,
    account: Account,
) -> set[int]:
    """Give the numbers of the rows to leave out, or raise the faults if rows may not be skipped.

    `row_count` is how many rows were read. If most are bad, the file is likelier to be misread.
    """
    if not faults:
        return set()
    in_order = sorted(faults, key=lambda fault: fault.row or 0)
    if not all(map(_is_of_one_row, faults)):
        raise InputError(*in_order)
    first_faults: dict[int, Fault] = {}
    for fault in in_order:
        first_faults.setdefault(fault.row or 0, fault)
    are_most_bad = 2 * len(first_faults) > row_count
    if not settings.skip_bad_rows:
        advice = [] if are_most_bad else [_WAY_OUT]
        raise InputError(*in_order, *advice)
    if are_most_bad:
        count = f"{len(first_faults):,} of {row_count:,} rows are bad"
        raise InputError(*in_order, f"{count}, and --skip-bad-rows leaves out half at most.")
    account.left_out["in bad rows"] += len(first_faults)
    account.bad_rows += list(first_faults)
    shown = list(first_faults.values())[:_MOST_SHOWN]
    examples = " ".join(f"Row {fault.row}: {fault.cause}." for fault in shown)
    account.notes.append(f"Skipped bad rows, which import.json lists. {examples}")
    return set(first_faults)


def settle_clashes(schedule: Schedule, settings: ImportSettings) -> None:
    """Refuse or skip each row that repeats a flight's origin and time with other details."""
    first_rows: dict[DepartureKey, int] = {}
    clashes: dict[Leg, Fault] = {}
    for leg, row in schedule.legs.items():
        first_row = first_rows.setdefault(leg.departure_key, row)
        if first_row != row:
            clash = f"{leg.flight_number} leaves {leg.origin} at the same time in row {first_row}"
            clashes[leg] = Fault(schedule.file, f"{clash}, with other details; keep one", row)
    skip_or_refuse(list(clashes.values()), len(schedule.legs), settings, schedule.account)
    for leg in clashes:
        del schedule.legs[leg]


def _is_of_one_row(fault: Fault) -> bool:
    return bool(fault.row) and not any(flag in fault.cause for flag in _FLAGS_FOR_THE_WHOLE_FILE)
