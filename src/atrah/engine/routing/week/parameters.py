"""The tuning of the week's annealer. Temperatures are in the units of the penalties."""

from typing import NamedTuple

from atrah.engine.annealing import Cooling


class Penalties(NamedTuple):
    """The weights of the objective, which change from one phase of the search to the next."""

    violation: float = 30.0
    """For a route that breaks a limit at all. A high one gathers violations on few routes."""
    late_minute: float = 0.15
    """For each minute by which a route lands after its check is due."""
    block_minute: float = 1.0
    """For each block minute of a route over its limit."""
    cycle: float = 150.0
    """For each cycle of a route over its limit."""
    slot: float = 100.0
    """For each check that takes room in a hangar, so that room is left where it is needed."""
    overflow: float = 2000.0
    """For each check that finds no room in its hangar."""
    dropped_flight: float = 0.0
    """For each flight of a rotation without a check. Above 0, such a rotation is not flown."""
    check_cost: float = 0.0
    """The factor on what the checks cost."""
    everywhere: bool = False
    """Whether moves start from all routes, and not only from the infeasible ones."""


class MoveParameters(NamedTuple):
    """How moves are drawn."""

    moves_per_infeasible_task: int = 10
    """The length of a sweep, up to one move for each task. A longer one cools more slowly."""
    fewest_moves: int = 200
    """A sweep has at least these, since finding the infeasible routes takes a pass of its own."""
    wander_chance: float = 0.4
    """That a move leaves an infeasible route for an aircraft that could make way for it."""
    wander_tasks: int = 16
    """How many tasks before or after their meeting such a move may start."""
    toggle_share: float = 0.15
    """Of the moves, those that add, change or drop a check."""
    relocation_share: float = 0.15
    """Of the moves in a fleet with longer kinds of check, those that put one elsewhere."""
    drop_share: float = 0.1
    """Of the moves while flights may be dropped, those that cut out a loop. The rest are swaps."""
    reach: int = 8
    """How many arrivals away a swap's partner may be. Far ones seldom fit the aircraft."""
    exchange_checks_below: float = 0.4
    """A swap draws a number from 0 to 1. Below this, the two aircraft exchange their checks."""
    first_adds_check_above: float = 0.8
    """Above this number, the first aircraft of a swap takes a check even if that is not free."""
    second_adds_check_above: float = 0.7
    """Above this number and below the next, the second aircraft takes such a check."""
    second_adds_check_below: float = 0.9
    """The ranges overlap in part, so that either aircraft or both may add a check."""
    longer_loop_chance: float = 0.3
    """That a loop to be cut out goes on past a return to its station."""
    check_after_drop_chance: float = 0.8
    """That the time which a dropped loop frees is used for a check."""
    warm_start_passes: int = 3
    """Over the preferred successors. One that is refused may fit once others are linked."""


MOVES = MoveParameters()


class Parameters(NamedTuple):
    """The phases of the search. More sweeps or heat find better routes, and take longer."""

    mild: Penalties = Penalties()
    """Mending first lets violations spread thin, where swaps dissolve them."""
    mild_cooling: Cooling = Cooling(hot=60, cold=10, sweeps=500)
    """The first schedule of mending, without a warm start."""
    warm_cooling: Cooling = Cooling(hot=30, cold=10, sweeps=250)
    """The first schedule of mending after a warm start, of which less heat keeps more."""
    hasty_sweeps: int = 150
    """The sweeps of either schedule for a first plan."""
    stern: Penalties = Penalties(violation=200.0)
    """Mending then gathers the violations that are left on few routes."""
    stern_hot: float = 120
    """The temperature at which the stern part begins. It has as many sweeps as the mild part."""
    stern_cold: float = 20
    """The temperature at which the stern part ends."""
    reheats: tuple[float, ...] = (80, 80, 80, 80)
    """The starting temperatures of further tries at mending."""
    few_infeasible_tasks: int = 40
    """Up to so many, another try costs far less than another choice of fleets."""

    thrifty: Penalties = Penalties(
        violation=60.0, late_minute=0.1, slot=0.0, check_cost=1.0, everywhere=True
    )
    """Economising lets violations in on its way to cheaper checks."""
    thrifty_coolings: tuple[Cooling, ...] = (
        Cooling(hot=25, cold=5, sweeps=400),
        Cooling(hot=18, cold=5, sweeps=400),
    )
    """The schedule of each round of economising."""
    repair_violation: float = 400.0
    """The penalty that drives those violations out again at the end of a round."""
    repair_cooling: Cooling = Cooling(hot=30, cold=5, sweeps=250)
    """The schedule of the repair at the end of a round."""

    shedding: Penalties = Penalties(overflow=20_000.0, dropped_flight=500.0)
    """Shedding drops flights once a violation costs more than they do."""
    first_shedding_violation: float = 100
    """The penalty for a violation starts here, so that the smallest loops are dropped first."""
    last_shedding_violation: float = 5000
    """The penalty for a violation rises geometrically to this."""
    shedding_steps: int = 24
    """The steps in which it rises. More drop fewer flights."""
    shedding_cooling: Cooling = Cooling(hot=40, cold=40, sweeps=25)
    """The schedule of each step of shedding."""

    sweeps_per_batch: int = 25
    """Between two looks at the budget. Fewer stop sooner, and spend more time in Python."""
    nanoseconds_per_move: int = 350
    """What a move counts on the work clock."""
    nanoseconds_per_task: int = 8
    """What each task counts on the work clock in each sweep."""


PARAMETERS = Parameters()
