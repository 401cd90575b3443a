"""When a check can begin, and which night it counts for. The verifier has its own account of both."""

import numpy as np

from atrah.model.clock import DAY, DAYS
from atrah.model.instance import Instance
from atrah.model.table import NONE, Flags, Ints, at_rows


def check_start(ready: Ints, minutes: Ints, opens: Ints, closes: Ints) -> Ints:
    """The first minute from `ready` on with enough unbroken opening hours after it, or NONE if there never is one."""
    length, since_opening = (closes - opens) % DAY, (ready - opens) % DAY
    start = np.where(since_opening + minutes <= length, ready, ready + DAY - since_opening)
    return np.where(length == 0, ready, np.where(minutes <= length, start, NONE))


def earliest_check(instance: Instance, fleet: Ints, station: Ints, landing: Ints) -> Ints:
    """When the check after each landing can begin, or NONE if there can be none."""
    return check_from(instance, fleet, station, landing + instance.turn_times()[fleet, station])


def check_from(instance: Instance, fleet: Ints, station: Ints, ready: Ints) -> Ints:
    """When a check can begin for aircraft that have turned at `ready`, or NONE if it never can.

    NONE is a time too, the last minute before a dated period. Use `wait_for_check` where that may occur.
    """
    wait = wait_for_check(instance, fleet, station, ready)
    return np.where(wait == NONE, NONE, ready + wait)


def wait_for_check(instance: Instance, fleet: Ints, station: Ints, ready: Ints) -> Ints:
    """The minutes from `ready` until a check can begin, or NONE if it never can."""
    base = instance.base_rows()[fleet, station]
    opens = at_rows(instance.bases.opens, base, 0)
    closes = at_rows(instance.bases.closes, base, 0)
    time_of_day = ready % DAY
    start = check_start(time_of_day, instance.fleets.check[fleet], opens, closes)
    return np.where((base == NONE) | (start == NONE), NONE, start - time_of_day)


def night_of(landing: Ints, days: int = DAYS) -> Ints:
    """Nights run from noon to noon, and 0 is the one that begins on Monday."""
    return (landing - DAY // 2) // DAY % days


def hangar_slot(instance: Instance, station: Ints, landing: Ints, days: int = DAYS) -> Ints:
    """A number for each hangar and night, or NONE at a station with no limit."""
    hangar = np.full(len(instance.stations), NONE)
    hangar[instance.hangars.station] = np.arange(len(instance.hangars))
    return np.where(hangar[station] == NONE, NONE, hangar[station] * days + night_of(landing, days))


def last_due_day(instance: Instance) -> int:
    """The day of a dated period from which on a due date binds no plan.

    Every flight has landed by its end, and rule 15 is met by any route that is due on it.
    """
    options = instance.options
    landing = instance.flights.departure[options.flight] + options.block
    return max(instance.dated.days, int(landing.max(initial=0)) // DAY)


def grounded_tails(instance: Instance, first_day: int = 0) -> dict[str, Flags]:
    """By counter, the tails that are past its limit and have no check at hand.

    A tail that is ready only after the period is not among them, since it would not fly anyway.
    """
    period = instance.dated
    tails = period.tails
    work = period.work
    fleets = instance.fleets.take(tails.fleet)
    at_hand = instance.base_rows()[tails.fleet, tails.station] != NONE
    at_hand[work.tail[work.is_check & (work.station == tails.station[work.tail])]] = True
    needs_a_check = ~at_hand & (tails.ready < period.days * DAY)
    past = {
        "check_due": tails.check_due < np.maximum(tails.ready // DAY, first_day),
        "block_hours_used": tails.block_hours_used > fleets.max_block_hours,
        "cycles_used": tails.cycles_used > fleets.max_cycles,
    }
    return {counter: is_past & needs_a_check for counter, is_past in past.items()}
