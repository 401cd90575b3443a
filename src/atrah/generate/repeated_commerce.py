"""A week's itineraries, recapture and spacing, copied for each week of a dated period."""

from dataclasses import replace

import numpy as np

from atrah.model.crews import Spacing
from atrah.model.instance import Instance
from atrah.model.passengers import Itineraries, Recapture
from atrah.model.table import NONE, Flags, Ints, at_rows, renumbered


def with_repeated_commerce(period: Instance, week: Instance, is_in_period: Flags) -> Instance:
    """Give a period the copies whose flights all lie in it.

    `is_in_period` is by week of the period and flight of the week.
    """
    row_of = renumbered(is_in_period.ravel()).reshape(is_in_period.shape)
    itineraries = Itineraries.without_rows()
    recapture = Recapture.without_rows()
    spacing = Spacing.without_rows()
    for number in range(len(row_of)):
        paths, is_whole = _dated_paths(week, week.itineraries.flights, row_of[number:])
        names = week.itineraries.name + f"-{number + 1}"
        copies = Itineraries(names, week.itineraries.fare, week.itineraries.demand, *paths.T)
        new_row = np.where(is_whole, len(itineraries) + renumbered(is_whole), NONE)
        itineraries = itineraries.append(copies.take(is_whole))
        recapture = recapture.append(_renumbered_recapture(week.recapture, new_row))
        spacing = spacing.append(_dated_spacing(week, row_of[number:]))
    return replace(period, itineraries=itineraries, recapture=recapture, spacing=spacing)


def _dated_paths(week: Instance, paths: Ints, row_of: Ints) -> tuple[Ints, Flags]:
    """Give the period's rows for paths that begin in the first week of `row_of`.

    A path that runs on from Sunday goes into the next week. The flags tell which are whole.
    """
    departure = at_rows(week.flights.departure, paths, 0)
    weeks_later = np.cumsum(np.diff(departure, axis=1, prepend=0) < 0, axis=1)
    has_date = (paths != NONE) & (weeks_later < len(row_of))
    dated = np.full(paths.shape, NONE)
    dated[has_date] = row_of[weeks_later[has_date], paths[has_date]]
    return dated, np.asarray(((dated != NONE) == (paths != NONE)).all(axis=1))


def _renumbered_recapture(recapture: Recapture, new_row: Ints) -> Recapture:
    copies = replace(recapture, source=new_row[recapture.source], target=new_row[recapture.target])
    return copies.take((copies.source != NONE) & (copies.target != NONE))


def _dated_spacing(week: Instance, row_of: Ints) -> Spacing:
    spacing = week.spacing
    pairs, is_whole = _dated_paths(week, np.column_stack([spacing.first, spacing.second]), row_of)
    return replace(spacing, first=pairs[:, 0], second=pairs[:, 1]).take(is_whole)
