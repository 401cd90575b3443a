"""When a check can begin, which night it counts for, and which tails cannot get one in time.

The networks are built on this. The verifier must not be, and has an account of its own.
"""

import numpy as np

from atrah.model.clock import DAY, DAYS, NOON
from atrah.model.instance import Instance
from atrah.model.table import NONE, Flags, Ints, at_rows


def check_start(ready: Ints, minutes: Ints, opens: Ints, closes: Ints) -> Ints:
    """The first minute from `ready` on that so many `minutes` of opening hours follow, or NONE.

    `opens` and `closes` are minutes of the day, and are equal where a base is always open.
    """
    open_for = (closes - opens) % DAY
    since_opening = (ready - opens) % DAY
    next_opening = ready + DAY - since_opening
    start = np.where(since_opening + minutes <= open_for, ready, next_opening)
    start = np.where(minutes <= open_for, start, NONE)
    is_always_open = open_for == 0
    return np.where(is_always_open, ready, start)


def earliest_check(instance: Instance, fleet: Ints, station: Ints, landing: Ints) -> Ints:
    """The minute at which a check can begin after each landing and its turn, or NONE."""
    return check_from(instance, fleet, station, landing + instance.turn_times()[fleet, station])


def check_from(instance: Instance, fleet: Ints, station: Ints, ready: Ints) -> Ints:
    """The minute at which a check can begin for aircraft that have turned at `ready`, or NONE.

    NONE is a time too, the last minute before a dated period. Where that may occur, use
    `wait_for_check`.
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
    """The night of each landing, on a clock that starts over after so many days.

    Nights run from noon to noon, and 0 is the one that begins on the first day.
    """
    return (landing - NOON) // DAY % days


def hangar_slot(instance: Instance, station: Ints, landing: Ints, days: int = DAYS) -> Ints:
    """The slot of a check after each landing: `hangar * days + night`, or NONE with no limit."""
    hangar_of_station = np.full(len(instance.stations), NONE)
    hangar_of_station[instance.hangars.station] = np.arange(len(instance.hangars))
    hangar = hangar_of_station[station]
    return np.where(hangar == NONE, NONE, hangar * days + night_of(landing, days))


def last_due_day(instance: Instance) -> int:
    """The day of a dated period from which on a due date binds no plan.

    Every flight has landed by its end, and rule 15 is met by any route that is due on it.
    """
    options = instance.options
    landing = instance.flights.departure[options.flight] + options.block
    return max(instance.dated.days, int(landing.max(initial=0)) // DAY)


def grounded_tails(instance: Instance, first_day: int = 0) -> dict[str, Flags]:
    """For each counter's column, the tails that are past its limit and have no check at hand.

    A tail that is ready only after the period is not among them, since it would not fly anyway.
    """
    period = instance.dated
    tails = period.tails
    work = period.work
    fleets = instance.fleets.take(tails.fleet)
    has_check_at_hand = instance.base_rows()[tails.fleet, tails.station] != NONE
    is_check_on_the_spot = work.is_check & (work.station == tails.station[work.tail])
    has_check_at_hand[work.tail[is_check_on_the_spot]] = True
    must_fly_first = ~has_check_at_hand & (tails.ready < period.days * DAY)
    past_limit = {
        "check_due": tails.check_due < np.maximum(tails.ready // DAY, first_day),
        "block_hours_used": tails.block_hours_used > fleets.max_block_hours,
        "cycles_used": tails.cycles_used > fleets.max_cycles,
    }
    return {counter: is_past & must_fly_first for counter, is_past in past_limit.items()}
