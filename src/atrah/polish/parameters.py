"""The tuning of the polish. Costs and temperatures are in minutes of inherited delay."""

from typing import NamedTuple


class MoveParameters(NamedTuple):
    """How swaps are drawn and priced."""

    preferred_chance: float = 0.5
    """That a swap aims at the flight's preferred successor, if it has another one now."""
    reach: int = 80
    """How many arrivals away a partner may be. Far ones seldom fit, but open other plans."""
    longest_chain: int = 40
    """The flights that a delay is followed through. Only a rotation that never rests has more."""
    tail_worth: float = 0.01
    """What a flight on its earlier tail is worth, as a share of an earlier connection."""
    spare_minute: float = 1000.0
    """What a join pays for each minute of a spare aircraft, which makes that its last resort."""


MOVES = MoveParameters()


class Parameters(NamedTuple):
    """The search for each aim. More sweeps or heat find better plans, and take longer."""

    connection_worth: float = 1000.0
    """What a connection of the earlier plan is worth: more than any one swap saves in delay."""
    stability_share: float = 0.3
    """The share of the time that restoring connections may take."""
    stability_sweeps: int = 600
    """Over the flights that differ from the earlier plan, at an effort of 1."""
    stability_hot: float = 0.35
    """The first temperature of those sweeps, in connections."""
    stability_cold: float = 0.05
    """Their last temperature, in connections, before a step without any heat."""
    stability_steps: int = 30
    """The temperatures on the way. Each looks again at the budget, and at which flights differ."""
    line_passes: int = 3
    """How often each tail tries to get its whole line back. One's success can open another's."""

    most_labels: int = 100
    """The ways to check a line so far that are followed. Fewer are quicker, and may cost more."""
    preferred_surcharge: float = 1e-6
    """In money, what a check counts beyond its cost where a plan had it. It spares the hangars."""
    other_surcharge: float = 1e-4
    """The same for a check anywhere else. It is more, so that checks do not move for nothing."""

    delay_share: float = 0.7
    """The share of the time left that lowering the delay may take, if rotations are joined next."""
    delay_sweeps: int = 10_000
    """Over all flights, at an effort of 1."""
    most_delay_moves: float = 3e7
    """A large plan gets fewer sweeps, so that they have no more moves than these."""
    delay_hot: float = 3.0
    """The first temperature, times a flight's mean inherited delay. Less leaves aircraft on the
    routes that their checks tie them to."""
    delay_cold: float = 0.005
    """The last temperature, times a flight's mean inherited delay."""
    delay_steps: int = 400
    """The most temperatures on the way. Each looks at the budget."""
    greedy_sweeps: int = 20
    """At the end, the sweeps that accept no rise."""
    leeway: float = 0.1
    """The share of its time by which the cooling may fall behind before the clock leads it."""
    most_scenarios: int = 400
    """Of more scenarios, a sample is used. A swap's price takes time in proportion."""
    most_slack: int = 720
    """The minutes of slack beyond which the risk of another flight's delay is not counted."""

    join_rounds: int = 8
    """How often rotations are joined, and stirred where limits on routes stand in the way."""
    stirring_sweeps: int = 5
    """Over the flights of those rotations. More open more joins, and harm the other aims."""
    stirring_heat: float = 1.0
    """The temperature of stirring, on top of what a connection is worth."""
    first_join_flights: int = 400
    """Joins are looked for from so many flights of a rotation first. More find cheaper ones."""
    joins_with_new_checks: int = 30
    """If no join keeps the limits, so many are tried with all their checks placed anew."""


PARAMETERS = Parameters()
