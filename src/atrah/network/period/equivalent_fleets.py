"""Merge the fleets that differ only in name, so that their tails share a flow.

Some periods give each tail a fleet of its own, and would otherwise have a network for each.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from atrah.model.check_kinds import CheckKinds
from atrah.model.crews import CrewBases
from atrah.model.instance import Bases, Instance, Options, Turns
from atrah.model.table import NONE, Ints, at_rows

_ByFleet = TypeVar("_ByFleet", Options, Bases, Turns, CheckKinds, CrewBases)


def merged(instance: Instance) -> Instance:
    """The period with one fleet for each set of equivalent ones, named after the first of them."""
    period = instance.dated
    new_fleet = _merged_numbers(instance)
    _, kept_fleets = np.unique(new_fleet, return_index=True)
    tails = replace(period.tails, fleet=new_fleet[period.tails.fleet])
    aircraft = np.bincount(tails.fleet, minlength=len(kept_fleets))
    forced = instance.connections

    def of_kept_fleets(table: _ByFleet) -> _ByFleet:
        return replace(table, fleet=new_fleet[table.fleet]).take(np.isin(table.fleet, kept_fleets))

    return replace(
        instance,
        fleets=replace(instance.fleets.take(kept_fleets), aircraft=aircraft),
        options=of_kept_fleets(instance.options),
        bases=of_kept_fleets(instance.bases),
        turns=of_kept_fleets(instance.turns),
        further_checks=of_kept_fleets(instance.further_checks),
        crew_bases=of_kept_fleets(instance.crew_bases),
        connections=replace(forced, fleet=at_rows(new_fleet, forced.fleet, NONE)),
        period=replace(period, tails=tails),
    )


def _merged_numbers(instance: Instance) -> Ints:
    """By fleet, a number that equivalent fleets share, in the order of the first of each."""
    fleet_count = len(instance.fleets)
    traits: list[list[object]] = [
        column.tolist()
        for name, column in instance.fleets.columns().items()
        if name not in ("name", "aircraft")
    ]
    traits.append(_rows_by_fleet(instance.options, fleet_count))
    traits.append(_rows_by_fleet(instance.bases, fleet_count))
    traits.append(_rows_by_fleet(instance.turns, fleet_count))
    traits.append(_rows_by_fleet(instance.further_checks, fleet_count))

    # A fleet that a forced connection asks for by name is like no other, nor is a main fleet.
    named = set(instance.connections.fleet.tolist())
    # Nor is one with a lonely cost, whose crews cannot go on with another fleet's flights.
    named.update(np.flatnonzero(instance.fleets.lonely_cost).tolist())
    if instance.flights.odd_fleet_cost.any():
        named = set(range(fleet_count))
    number_of: dict[object, int] = {}
    numbers = []
    for fleet, fleet_traits in enumerate(zip(*traits, strict=True)):
        key = fleet if fleet in named else fleet_traits
        numbers.append(number_of.setdefault(key, len(number_of)))
    return np.array(numbers)


def _rows_by_fleet(table: _ByFleet, fleet_count: int) -> list[object]:
    """By fleet, its rows of a table as bytes, which are equal if the rows are."""
    columns: list[Ints] = [
        np.unique(column, return_inverse=True)[1] if column.dtype == object else column
        for name, column in table.columns().items()
        if name != "fleet"
    ]
    order = np.lexsort((*columns, table.fleet))
    rows = np.stack(columns, axis=1)[order]
    boundaries = np.searchsorted(table.fleet[order], np.arange(1, fleet_count))
    return [fleet_rows.tobytes() for fleet_rows in np.split(rows, boundaries)]
