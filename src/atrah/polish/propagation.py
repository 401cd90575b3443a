"""Pass delays from flight to flight, along a chain that ends where the aircraft rests."""

import numpy as np

from atrah.engine.annealing import UNLIMITED, Index, Records
from atrah.kernel import kernel
from atrah.model.table import NONE, Floats
from atrah.polish.parameters import MOVES
from atrah.polish.records import Flight, State


@kernel
def _slack(flight: Flight, until: int) -> int:
    """Return the minutes of a flight's delay that a stay absorbs, if the next one leaves then."""
    return max(until - flight.ready, 0) if until < flight.rested else UNLIMITED


@kernel
def pass_on(state: State, number: Index, following: Index, until: int, keep: bool) -> float:
    """Find how much more delay the chain from `following` on would inherit after a flight.

    `until` is the minutes between their departures. With `keep`, the new delays are written.
    """
    delay = state.scratch
    # Copying by slices, here and below, would be slower than these loops.
    for scenario in range(len(delay)):
        delay[scenario] = state.total_delay[number, scenario]
    slack = np.float32(_slack(state.flights[number], until))
    change = 0.0
    for _ in range(MOVES.longest_chain):
        if following == NONE:
            break
        flight = state.flights[following]
        total = np.float32(0)
        for scenario in range(len(delay)):
            inherited = max(delay[scenario] - slack, np.float32(0))
            delay[scenario] = inherited + state.own_delay[following, scenario]
            total += inherited
        change += total - flight.inherited
        if keep:
            flight.inherited = total
            for scenario in range(len(delay)):
                state.total_delay[following, scenario] = delay[scenario]
        if flight.until >= flight.rested:
            break
        slack = np.float32(_slack(flight, flight.until))
        following = flight.next
    return change * state.scenario_weight


@kernel
def risk_across(
    flights: Records, risk: Floats, number: Index, following: Index, until: int
) -> float:
    """Add up the risk of every pair of a flight before a link and one after it, in their chain."""
    most_slack = len(risk) - 1
    total = 0.0
    slack_ahead = _slack(flights[number], until)
    while slack_ahead <= most_slack:
        slack = slack_ahead
        earlier = flights[number]
        for _ in range(MOVES.longest_chain):
            total += risk[min(slack, most_slack)]
            if earlier.previous == NONE:
                break
            earlier = flights[earlier.previous]
            if earlier.until >= earlier.rested:
                break
            slack += _slack(earlier, earlier.until)
        later = flights[following]
        # Each stay counts a minute at least, so that this ends on a rotation that never rests.
        slack_ahead += max(_slack(later, later.until), 1)
        following = later.next
    return total


@kernel
def spread_delays(state: State) -> None:
    """Compute the inherited delays of all chains afresh."""
    for number, flight in enumerate(state.flights):
        before = state.flights[flight.previous]
        starts_a_chain = flight.previous == NONE or before.until >= before.rested
        if starts_a_chain:
            state.total_delay[number] = state.own_delay[number]
            flight.inherited = 0
            if flight.until < flight.rested:
                pass_on(state, number, flight.next, flight.until, True)
