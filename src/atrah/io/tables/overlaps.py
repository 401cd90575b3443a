"""Pieces of work of one tail that overlap, as when each job of a hangar visit has its own row."""

import warnings
from dataclasses import replace

import numpy as np

from atrah.io.sheets.sheet import Sheet
from atrah.model.check_kinds import CheckKinds
from atrah.model.errors import AssumptionWarning
from atrah.model.period import Tails, Work


def joined_work(sheet: Sheet, work: Work, tails: Tails, further_checks: CheckKinds) -> Work:
    """Sort work by tail and time, and make one piece of those that overlap at one station.

    Such pieces lie in one stay anyway, so this changes for no plan whether it is valid. Pieces that
    overlap at two stations are a fault. `sheet` and `work` have the same rows.
    """
    visits = _visits(sheet, work, tails)
    _note_joined(sheet, [rows for rows in visits if len(rows) > 1])
    intervals = _intervals(work, tails, further_checks)
    longest = [max(rows, key=intervals.__getitem__) for rows in visits]
    return replace(
        work.take(np.array(longest, dtype=np.int64)),
        starts=np.array([work.starts[rows].min() for rows in visits], dtype=np.int64),
        ends=np.array([work.ends[rows].max() for rows in visits], dtype=np.int64),
    )


def _visits(sheet: Sheet, work: Work, tails: Tails) -> list[list[int]]:
    """Group the rows that overlap, in the order of tails and then of time."""
    visits: list[list[int]] = []
    last_to_end = None
    for row in np.lexsort((work.starts, work.tail)).tolist():
        if last_to_end is None or not _overlaps(work, last_to_end, row):
            visits.append([row])
            last_to_end = row
        elif work.station[row] == work.station[last_to_end]:
            visits[-1].append(row)
            last_to_end = max(last_to_end, row, key=work.ends.item)
        else:
            other = f"that of {tails.name[work.tail[row]]} in row {sheet.rows[last_to_end]}"
            cause = f"the work overlaps {other}, which is at another station; move one of them"
            sheet.fault(row, "starts", cause)
    return visits


def _overlaps(work: Work, before: int, row: int) -> bool:
    return bool(work.tail[before] == work.tail[row] and work.starts[row] < work.ends[before])


def _intervals(work: Work, tails: Tails, further_checks: CheckKinds) -> list[tuple[bool, float]]:
    """By row, whether it is a check, and its kind's interval, which is 0 for the fleet's own."""
    kinds = zip(further_checks.fleet.tolist(), further_checks.name, strict=True)
    interval_of = dict(zip(kinds, further_checks.interval_days.tolist(), strict=True))
    booked = zip(tails.fleet[work.tail].tolist(), work.kind, strict=True)
    intervals = [interval_of.get(kind, 0.0) for kind in booked]
    return list(zip(work.is_check.tolist(), intervals, strict=True))


def _note_joined(sheet: Sheet, visits: list[list[int]]) -> None:
    if not visits:
        return
    first, second, *_ = sorted(min(visits, key=min))
    message = (
        f"{sheet.file}: joined the work that overlaps at one station "
        f"({sum(map(len, visits)):,} of its rows into {len(visits):,}, "
        f"the first being rows {sheet.rows[first]} and {sheet.rows[second]})"
    )
    warnings.warn(message, AssumptionWarning, stacklevel=1)
