"""Faults between the tables of a dated period, which a week cannot have."""

import warnings
from collections.abc import Mapping

import numpy as np

from atrah.io.limits import FARTHEST_DUE_DAYS
from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.model.check_kinds import called
from atrah.model.clock import DAY
from atrah.model.errors import AssumptionWarning
from atrah.model.instance import Instance
from atrah.model.maintenance import grounded_tails, last_due_day

_MOST_STATED_AIRCRAFT = 10**9


def require_sound_period(sheets: Mapping[str, Sheet], instance: Instance) -> None:
    """Add the faults between a period's tables to the sheets, whose cells must all be sound."""
    _refuse_what_only_weeks_have(sheets["fleets"], instance)
    _refuse_grounded_tails(sheets["tails"], instance)
    _require_sound_due_dates(sheets["tails"], instance)
    _require_forward_connections(sheets["connections"], instance)
    _require_tails_within_fleets(sheets["fleets"], instance)
    _note_tails_away_from_flights(instance)
    _note_tails_past_further_checks(instance)
    _note_stations_spelt_alike(instance)


def _refuse_what_only_weeks_have(sheet: Sheet, instance: Instance) -> None:
    fleets = instance.fleets
    rows_that_use = {
        "aircraft_cost": fleets.aircraft_cost > 0,
        "max_weekly_block_hours": np.isfinite(fleets.max_weekly_block_hours),
    }
    for column, is_used in rows_that_use.items():
        if is_used.any():
            first_row = int(is_used.argmax())
            cause = "a dated period cannot keep this; drop the column"
            sheet.fault(first_row, column, cause)


def _refuse_grounded_tails(sheet: Sheet, instance: Instance) -> None:
    cause = (
        "it is past its limit, and the tail is not at a base of its fleet; "
        "book work there that counts as a check"
    )
    for column, is_grounded in grounded_tails(instance).items():
        sheet.fault_where(is_grounded, column, cause)


def _require_sound_due_dates(sheet: Sheet, instance: Instance) -> None:
    tails = instance.dated.tails
    needs_no_checks = np.isinf(instance.fleets.interval_days[tails.fleet])
    has_due_date = ~np.isnan(tails.check_due)
    sheet.fault_where(
        has_due_date & needs_no_checks, "check_due", "its fleet has no check_interval_days"
    )
    binding_due_day = np.minimum(tails.check_due, last_due_day(instance))
    ready_day = np.maximum(tails.ready // DAY, 0)
    sheet.fault_where(
        binding_due_day > ready_day + FARTHEST_DUE_DAYS,
        "check_due",
        f"in so long a period it may be {FARTHEST_DUE_DAYS} days off at most; give an earlier date",
    )


def _require_forward_connections(sheet: Sheet, instance: Instance) -> None:
    """A period does not repeat, so a connection cannot lead to the second flight's next week."""
    departure = instance.flights.departure
    connections = instance.connections
    sheet.fault_where(
        departure[connections.second] <= departure[connections.first],
        "to_flight",
        "the second flight leaves first; correct or drop this row",
    )


def _require_tails_within_fleets(sheet: Sheet, instance: Instance) -> None:
    """A period needs no column `aircraft`. If it has one, that is a limit, and must hold."""
    stated = sheet.whole_limits("aircraft", 0, _MOST_STATED_AIRCRAFT)
    tail_counts = instance.fleets.aircraft
    for row in np.flatnonzero(stated < tail_counts).tolist():
        cause = f"the tails table has {tail_counts[row]} of this fleet; drop tails, or this column"
        sheet.fault(row, "aircraft", cause)


def _note_tails_away_from_flights(instance: Instance) -> None:
    tails = instance.dated.tails
    served = np.union1d(instance.flights.origin, instance.flights.destination)
    away = tails.name[~np.isin(tails.station, served)]
    if len(away):
        message = f"these tails are at a station with no flights: {', '.join(away)}"
        warnings.warn(message, AssumptionWarning, stacklevel=1)


def _note_stations_spelt_alike(instance: Instance) -> None:
    """A period need not balance, so nothing else shows that a slip has made a new station."""
    first_of_spelling: dict[str, str] = {}
    for name in instance.stations.name:
        first = first_of_spelling.setdefault(plain(name) or name, name)
        if first != name:
            message = f"{first!r} and {name!r} are taken for two stations; spell them alike if not"
            warnings.warn(message, AssumptionWarning, stacklevel=1)


def _note_tails_past_further_checks(instance: Instance) -> None:
    """Such a tail cannot fly, but the others may well do without it."""
    tails = instance.dated.tails
    for level in range(1, instance.programme.levels):
        is_grounded = np.any(list(grounded_tails(instance, level=level).values()), axis=0)
        kinds = instance.programme.kinds(tails.fleet, level).name
        for kind in sorted(set(kinds[is_grounded])):
            names = ", ".join(tails.name[is_grounded & (kinds == kind)])
            message = (
                f"these tails cannot fly, being past a limit of the {called(kind)} "
                f"and at no base for it: {names}"
            )
            warnings.warn(message, AssumptionWarning, stacklevel=1)
