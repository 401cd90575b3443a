"""Work that is booked for tails which the period lacks, as in the file of a whole airline."""

import warnings
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.ignored import IGNORED, UNKNOWN_TAILS
from atrah.model.errors import AssumptionWarning, Fault
from atrah.model.table import Flags

_MOST_NAMED = 100


def settled_work(work: Sheet, tails: Sheet, *, pass_over: bool) -> Sheet:
    """Take such work out of its sheet, with a note, or else add a fault that names its tails.

    A name that differs from a known one only in case or punctuation is a slip. Its row stays, and
    its reader refuses it.
    """
    is_unknown = _is_of_unknown_tail(work, tails)
    if not is_unknown.any():
        return work
    names = _listed(set(work.muted().names("tail")[is_unknown]))
    rows = f"{is_unknown.sum():,} of its rows"
    if pass_over:
        message = f"{work.file}: passed over the work of unknown tails ({rows}): {names}"
        warnings.warn(message, AssumptionWarning, stacklevel=1)
        return replace(work.take(~is_unknown), faults=work.faults)
    cause = (
        f"it has work of tails that the table tails lacks ({rows}): {names}; "
        f"to pass over that work, add a table {IGNORED} ({IGNORED}.csv, or a sheet) "
        f"with the columns table,column and the row {','.join(UNKNOWN_TAILS)}"
    )
    work.faults.append(Fault(work.file, cause))
    return work


def _is_of_unknown_tail(work: Sheet, tails: Sheet) -> Flags:
    """A cell that is empty, or cannot be read, names no tail and is a fault of its own."""
    known = set(map(plain, tails.muted().names("tail")))
    names = work.muted().names("tail")
    return np.array([bool(name) and plain(name) not in known for name in names], dtype=bool)


def _listed(names: Collection[str]) -> str:
    shown = sorted(names)[:_MOST_NAMED]
    if len(names) > len(shown):
        shown.append(f"and {len(names) - len(shown):,} more")
    return ", ".join(shown)
