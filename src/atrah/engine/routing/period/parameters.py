"""The tuning of the period's annealer. Temperatures are in the units of the penalties."""

from typing import NamedTuple

from atrah.engine.annealing import Cooling


class Penalties(NamedTuple):
    """The weights of the objective, beside the checks' costs and the through values."""

    violation: float = 250.0
    """For a route that breaks a limit at all."""
    late_minute: float = 0.05
    """For each minute by which a route lands after its check is due."""
    block_minute: float = 0.3
    """For each block minute of a route over its limit."""
    cycle: float = 30.0
    """For each cycle of a route over its limit."""
    overflow: float = 400.0
    """For each check that finds no room in its hangar."""
    commitment: float = 2500.0
    """For each booked work, fixed tail, ban or end station that a line does not keep."""
    everywhere: bool = False
    """Whether moves start from all lines, and not only from the infeasible ones."""

    def times(self, factor: float) -> "Penalties":
        """Multiply every weight by a factor."""
        weights = self._asdict()
        everywhere = weights.pop("everywhere")
        scaled = {name: factor * weight for name, weight in weights.items()}
        return Penalties(**scaled, everywhere=everywhere)


class MoveParameters(NamedTuple):
    """How moves are drawn and priced."""

    moves_per_infeasible_task: int = 20
    """The length of a sweep, up to one move for each task. A longer one cools more slowly."""
    wander_chance: float = 0.5
    """That a move leaves an infeasible line for one that it meets, which could make way for it."""
    wander_tasks: int = 6
    """Such a move starts fewer than so many tasks after the two lines meet."""
    partner_jitter: int = 3
    """An earlier partner is moved back by fewer than so many arrivals, to vary the nearest."""
    exchange_chance: float = 0.5
    """That two tails with several kinds of check swap only until they meet again."""
    exchange_tasks: int = 40
    """Two lines are followed for so many tasks in all, to find where they could swap back."""
    least_relief: float = 0.01
    """In violations. A cut that lowers its line's cost by no more is not worth any flight."""


MOVES = MoveParameters()


class Parameters(NamedTuple):
    """The phases of the search. More sweeps or heat find better lines, and take longer."""

    usual_prices_per_flight: int = 10
    """Where nothing has a price, `cost_scale` is taken to be so many usual prices."""
    most_soft_penalties: int = 10
    """Leaving a task out costs at most so many of its soft penalties, which keeps it finite."""
    inertia: int = 12
    """What each link of a firm warm start is worth. More keeps more, and saves less on checks."""

    new_labels_per_further_kind: int = 12
    """At one stay of a line. With the next, it limits the work on a programme of many kinds."""
    most_live_labels: int = 32

    positioning_rounds: int = 4
    """The most orders in which the tails get their paths to their appointments."""

    thrifty: Penalties = Penalties(everywhere=True)
    """Routing first lets violations in on its way to cheaper checks and more through flights."""
    thrifty_hot: float = 10
    """The temperature at which the thrifty phase begins, unless the caller gives another."""
    firm_hot: float = 6
    """The temperature at which it begins after a firm warm start: half of the inertia."""
    thrifty_cold: float = 2
    """The temperature at which the thrifty phase ends."""
    thrifty_steps: float = 6e7
    """Its sweeps, times the tasks, times the length of a line: about two seconds."""
    fewest_thrifty_sweeps: int = 100
    """A large period gets these sweeps, however long they take."""
    most_thrifty_sweeps: int = 600
    """A small period gains nothing from more sweeps than these."""

    mild: Penalties = Penalties()
    """Each round of mending first lets violations move from line to line."""
    stern: Penalties = Penalties().times(10)
    """It then makes them outweigh the checks' costs."""
    mending_coolings: tuple[Cooling, ...] = (
        Cooling(hot=15, cold=5, sweeps=60),
        Cooling(hot=50, cold=5, sweeps=60),
        Cooling(hot=100, cold=5, sweeps=60),
    )
    """The schedule of each round of mending. The early ones disturb the lines least."""

    settling_hot: float = 10
    """The temperature at which a last phase begins, to win back what mending has cost."""
    settling_cold: float = 3
    """The temperature at which the settling phase ends."""
    settling_share: float = 0.25
    """The sweeps of the settling phase, as a share of those of the thrifty one."""

    shedding: Penalties = Penalties().times(1000)
    """While flights are left out, nothing but the violations matters."""
    shedding_rounds: int = 4
    """The most times that lines are cut. Each round mends them first."""
    cooling_before_cuts: Cooling = Cooling(hot=50, cold=5, sweeps=40)
    tasks_of_short_cut: int = 3
    """Cuts of no more tasks, on average, are final."""
    shedding_cooling: Cooling = Cooling(hot=5, cold=5, sweeps=5)
    """The schedule between two rounds of cuts, in which swaps may save further ones."""

    sweeps_per_batch: int = 5
    """Between two looks at the budget. Fewer stop sooner, and spend more time in Python."""
    nanoseconds_per_swap: int = 700
    """What a swap that is priced counts on the work clock."""
    nanoseconds_per_task: int = 20
    """What each task of a line that is priced counts on the work clock."""
    nanoseconds_per_searched_task: int = 200
    """What each task counts on the work clock, in each search for a path to an appointment."""


PARAMETERS = Parameters()
