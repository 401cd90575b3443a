"""Fleets that differ only in name are one kind, and share a flow."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from atrah.model.instance import Bases, Instance, Options, Turns
from atrah.model.table import NONE, Ints, at_rows

_ByFleet = TypeVar("_ByFleet", Options, Bases, Turns)


def kinds(instance: Instance) -> Ints:
    """For each fleet. They are numbered in the order of their first fleets."""
    fleets, named, numbers = (
        instance.fleets,
        set(instance.connections.fleet.tolist()),
        dict[object, int](),
    )
    own = [column for name, column in fleets.columns().items() if name not in ("name", "aircraft")]
    tables = [
        _rows_by_fleet(table, len(fleets))
        for table in (instance.options, instance.bases, instance.turns)
    ]
    traits = enumerate(zip(*own, *tables, strict=True))
    return np.array(
        [numbers.setdefault(at if at in named else each, len(numbers)) for at, each in traits]
    )


def merged(instance: Instance) -> Instance:
    """The instance with a fleet for each kind."""
    kind, period, forced = kinds(instance), instance.dated, instance.connections
    first, tails = (
        np.unique(kind, return_index=True)[1],
        replace(period.tails, fleet=kind[period.tails.fleet]),
    )

    def of_first_fleets(table: _ByFleet) -> _ByFleet:
        return replace(table, fleet=kind[table.fleet]).take(np.isin(table.fleet, first))

    return replace(
        instance,
        fleets=replace(
            instance.fleets.take(first), aircraft=np.bincount(tails.fleet, minlength=len(first))
        ),
        options=of_first_fleets(instance.options),
        bases=of_first_fleets(instance.bases),
        turns=of_first_fleets(instance.turns),
        connections=replace(forced, fleet=at_rows(kind, forced.fleet, NONE)),
        period=replace(period, tails=tails),
    )


def _rows_by_fleet(table: Any, fleets: int) -> list[bytes]:
    rows = np.stack([column for name, column in table.columns().items() if name != "fleet"], axis=1)
    order = np.lexsort((rows[:, 0], table.fleet))
    return [
        own.tobytes()
        for own in np.split(rows[order], np.searchsorted(table.fleet[order], range(1, fleets)))
    ]
