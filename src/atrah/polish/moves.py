"""The annealing loop of the polish. Every state on its way is a valid plan."""

import numpy as np

from atrah.engine.annealing import Records, metropolis_threshold, seed_kernels
from atrah.kernel import kernel
from atrah.model.table import NONE, Floats, Ints
from atrah.polish.parameters import MOVES
from atrah.polish.records import State
from atrah.polish.swaps import swap_cost, try_swap


def anneal(state: State, focus: Ints, temperatures: Floats, rng: np.random.Generator) -> None:
    """At each temperature, try a swap after each of the flights in `focus`."""
    seed_kernels(rng)
    _sweep(state, focus, temperatures)


@kernel
def _sweep(state: State, focus: Ints, temperatures: Floats) -> None:
    for temperature in temperatures:
        for one in focus:
            other = _partner(state.flights, one)
            if swap_cost(state, one, other) <= metropolis_threshold(temperature):
                try_swap(state, one, other)


@kernel
def _partner(flights: Records, one: int) -> int:
    """Draw the flight before the preferred successor, or another arrival at about the same time."""
    flight = flights[one]
    draw = np.random.random()
    misses_preferred = flight.preferred != NONE and flight.preferred != flight.next
    if misses_preferred and draw < MOVES.preferred_chance:
        return int(flights[flight.preferred].previous)
    distance = int(min(flight.arrivals, MOVES.reach) ** np.random.random())
    position = one + distance if np.random.random() < 0.5 else one - distance
    return int(flight.first_arrival + (position - flight.first_arrival) % flight.arrivals)
