"""Route a week's tasks, whose fleets are settled, by annealing over swaps of their successors."""

import numpy as np

from atrah.engine.annealing import Arrivals, Cooling, Records, build_records, seed_kernels
from atrah.engine.budget import Budget
from atrah.engine.routing.links import Links
from atrah.engine.routing.week.moves import anneal, link_preferred
from atrah.engine.routing.week.parameters import PARAMETERS, Penalties
from atrah.engine.routing.week.records import TASK, Room
from atrah.engine.routing.week.routes import find_violations, retrace_all
from atrah.model.clock import DAY, WEEK
from atrah.model.table import NONE, Flags, Floats, Ints, totals
from atrah.network.checks import needed_checks
from atrah.network.network import Network, TaskOptions
from atrah.network.timelines import first_in_first_out


class RotationAnnealer:
    """Rotations of chosen options, some of whose routes may be infeasible.

    The options must balance for each fleet and station. `chosen` has them in the annealer's own
    order, which is also that of `broken` and `faulty`. The work is counted on the budget's clock,
    and OutOfTimeError is raised when the budget is spent.
    """

    def __init__(
        self,
        network: Network,
        chosen: Ints,
        budget: Budget,
        rng: np.random.Generator,
        warm_start: Links | None = None,
    ) -> None:
        """Link the tasks first in, first out, and then as in the warm start where that can be."""
        self._network = network
        self._budget = budget
        self._rng = rng
        self._is_warm = warm_start is not None
        self.chosen, self._tasks = first_in_first_out_tasks(network, chosen)
        self._network_task = network.options.task[self.chosen]
        self._room = Room(
            minutes=network.fleets.aircraft * WEEK - self._minutes_by_fleet(self._tasks),
            checks=np.append(network.slots.free, len(self._tasks)),
        )
        wants_check = True if warm_start is None else self._follow(warm_start)
        checked = self._tasks["checked"]
        has_time = (checked != NONE) & (checked <= self._tasks["until"])
        self._set_checks(wants_check & has_time)

    @property
    def crowded(self) -> Flags:
        """By fleet, whether it has too few aircraft even without checks."""
        return self._room.minutes < 0

    @property
    def broken(self) -> Flags:
        """By option, whether its route breaks a limit or ends in an overfull hangar."""
        return find_violations(self._tasks, self._room.checks).broken

    @property
    def faulty(self) -> Flags:
        """By option, whether its route is broken, never has a check, or is a crowded fleet's."""
        broken, unchecked = find_violations(self._tasks, self._room.checks)
        return np.asarray(broken | unchecked | self.crowded[self._tasks["fleet"]])

    def mend(self, *, hasty: bool = False) -> None:
        """Anneal the violations away, and unless `hasty` try again while only a few are left."""
        mild = PARAMETERS.warm_cooling if self._is_warm else PARAMETERS.mild_cooling
        if hasty:
            mild = mild._replace(sweeps=PARAMETERS.hasty_sweeps)
        stern = Cooling(PARAMETERS.stern_hot, PARAMETERS.stern_cold, mild.sweeps)
        for heat in (mild.hot, *(() if hasty else PARAMETERS.reheats)):
            self._anneal(mild._replace(hot=heat), PARAMETERS.mild)
            self._anneal(stern, PARAMETERS.stern)
            if not 0 < self.faulty.sum() <= PARAMETERS.few_infeasible_tasks:
                return

    def economise(self) -> None:
        """Make the checks cheaper, if all routes are feasible. They stay feasible."""
        has_cost = self._tasks["check_cost"] > 0
        if not has_cost.any() or self.faulty.any():
            return
        self._drop_needless_checks(has_cost)
        repair = PARAMETERS.thrifty._replace(
            violation=PARAMETERS.repair_violation, everywhere=False
        )
        for cooling in PARAMETERS.thrifty_coolings:
            saved_tasks = self._tasks.copy()
            saved_room = Room(self._room.minutes.copy(), self._room.checks.copy())
            self._anneal(cooling, PARAMETERS.thrifty)
            self._anneal(PARAMETERS.repair_cooling, repair)
            if self.faulty.any() or _cost_of_checks(self._tasks) > _cost_of_checks(saved_tasks):
                self._tasks = saved_tasks
                self._room = saved_room

    def shed(self) -> None:
        """Cut loops of flights out of infeasible routes. They become rotations without a check."""
        dropped = find_violations(self._tasks, self._room.checks).unchecked
        self._room.minutes[:] += self._minutes_by_fleet(self._tasks[dropped])
        for violation in np.geomspace(
            PARAMETERS.first_shedding_violation,
            PARAMETERS.last_shedding_violation,
            PARAMETERS.shedding_steps,
        ):
            penalties = PARAMETERS.shedding._replace(violation=float(violation))
            self._anneal(PARAMETERS.shedding_cooling, penalties)

    def links(self) -> Links:
        """Return the links by task of the network.

        If all routes are feasible, needless checks that cost or take a slot are dropped first,
        which also leaves room in the hangars to later searches.
        """
        is_scarce = self._has_scarce_check()
        if is_scarce.any() and not self.faulty.any():
            self._drop_needless_checks(is_scarce)
        following = np.full(len(self._network.tasks), NONE)
        following[self._network_task] = self._network_task[self._tasks["next"]]
        check = np.zeros(len(following), dtype=bool)
        check[self._network_task] = self._tasks["check"]
        return Links(following, check)

    def _anneal(self, cooling: Cooling, penalties: Penalties) -> None:
        for temperatures in cooling.batches(PARAMETERS.sweeps_per_batch):
            moves = anneal(self._tasks, self._room, temperatures, penalties)
            self._budget.count(
                PARAMETERS.nanoseconds_per_move * moves
                + PARAMETERS.nanoseconds_per_task * len(temperatures) * len(self._tasks)
            )
            if not moves:
                return

    def _follow(self, warm_start: Links) -> Flags:
        """Take the links of a warm start that are still possible. Tell where a check is wanted."""
        tasks = self._tasks
        position = np.full(len(self._network.tasks) + 1, NONE)  # the last entry is for NONE
        position[self._network_task] = np.arange(len(tasks))
        preferred = position[warm_start.following[self._network_task]]
        meets = tasks["first_arrival"][tasks["previous"][preferred]] == tasks["first_arrival"]
        linkable = np.flatnonzero((preferred != NONE) & meets)
        linkable = linkable[np.argsort(tasks["departure"][preferred[linkable]], kind="stable")]
        link_preferred(tasks, self._room, linkable, preferred[linkable])
        had_check = warm_start.check[self._network_task]
        return np.asarray(had_check | (tasks["next"] != preferred) | ~self._has_scarce_check())

    def _has_scarce_check(self) -> Flags:
        return np.asarray((self._tasks["slot"] != NONE) | (self._tasks["check_cost"] > 0))

    def _drop_needless_checks(self, optional: Flags) -> None:
        following = self._tasks["next"].astype(np.int64)
        until = self._tasks["until"].astype(np.int64)
        check = self._tasks["check"].copy()
        self._set_checks(
            needed_checks(self._network, self.chosen, following, until, check, optional)
        )

    def _set_checks(self, check: Flags) -> None:
        """Replace all checks, bring the hangars and the routes up to date, and seed the moves."""
        self._tasks["check"] = check
        taken = self._network.slots_taken(self.chosen[check])
        self._room.checks[:-1] = self._network.slots.free - taken
        retrace_all(self._tasks)
        seed_kernels(self._rng)

    def _minutes_by_fleet(self, tasks: Records) -> Ints:
        """Add up the minutes of aircraft that some tasks and the stays after them take."""
        return totals(tasks["fleet"], tasks["until"], len(self._network.fleets)).astype(np.int64)


def _cost_of_checks(tasks: Records) -> int:
    return int(tasks["check_cost"][tasks["check"]].sum())


def first_in_first_out_tasks(network: Network, chosen: Ints) -> tuple[Ints, Records]:
    """Link options that balance, with the fewest aircraft and no checks.

    Returns the options in the annealer's order, and a record of `records.Task` for each.
    """
    unsorted = _arrivals(network, network.options.take(chosen))
    chosen = chosen[np.lexsort((unsorted.ready, unsorted.place))]
    options = network.options.take(chosen)
    fleets = network.fleets.take(options.fleet)
    arrivals = _arrivals(network, options)
    leaves_from = options.fleet * network.station_count + options.origin
    following = first_in_first_out(arrivals.place, arrivals.ready, leaves_from, options.departure)
    wait = (options.departure[following] - options.departure - options.ready) % WEEK
    tasks = build_records(
        TASK,
        len(chosen),
        departure=options.departure,
        lands=options.lands,
        ready=options.ready,
        checked=options.checked,
        block=options.block,
        cycles=options.cycles,
        slot=options.slot,
        check_cost=_scaled_check_costs(options),
        fleet=options.fleet,
        interval=fleets.interval_days * DAY,
        max_block=fleets.max_block,
        max_cycles=fleets.max_cycles,
        first_arrival=arrivals.first_at_place(),
        arrivals=arrivals.count_at_place(),
        last_ready=arrivals.last_ready_for(leaves_from, options.departure, horizon=WEEK),
        next=following,
        previous=np.argsort(following),
        until=options.ready + wait,
    )
    return chosen, tasks


def _arrivals(network: Network, options: TaskOptions) -> Arrivals:
    return Arrivals(
        place=options.fleet * network.station_count + options.destination,
        ready=(options.departure + options.ready) % WEEK,
    )


def _scaled_check_costs(options: TaskOptions) -> Floats:
    """Express the cost of each option's check in the units of the penalties."""
    costs = options.check_cost[(options.check_cost > 0) & (options.checked != NONE)]
    mean = costs.mean() if len(costs) else 1
    return np.ceil(PARAMETERS.usual_check_cost * options.check_cost / mean)
