"""Give the flights of a dated period, whose fleets are settled, to the tails."""

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.problem import Problem
from atrah.engine.routing.links import Links
from atrah.engine.routing.period import moves as kernels
from atrah.engine.routing.period.moves import BOOKED, PAID, TAIL, TASK, Penalties, Records, State
from atrah.model.table import NONE, Flags, Floats, Ints, at_rows
from atrah.network.commitments import PlainOptions
from atrah.network.network import Network
from atrah.network.period.lines import next_tasks, routing_of_lines
from atrah.network.routing import Routing

_SWEEPS_BETWEEN_LOOKS = 5
_NANOSECONDS_PER_PRICED_TASK, _NANOSECONDS_PER_MOVE = 15, 60
_USUAL_FEE, _INERTIA = 100, 12
_THRIFTY = Penalties(everywhere=True)
_THRIFTY_STEPS, _THRIFTY_SWEEPS = 6e7, (100, 600)
"""Tasks times the length of a line, over all sweeps: about two seconds. And the fewest and most sweeps."""
_MENDING_HEATS, _MENDING_SWEEPS = (15, 50, 100), 60
_STERN = Penalties().times(10)
_SHEDDING = Penalties().times(1000)


class LineAnnealer:
    """A line of tasks for each tail. Some lines may be faulty, and a task for which no tail is there is on none."""

    def __init__(
        self,
        network: Network,
        chosen: Ints,
        budget: Budget,
        rng: np.random.Generator,
        like: Links | None = None,
    ) -> None:
        self._network, self._budget = network, budget
        self.task, options = _in_order(network, chosen)
        position = np.full(len(network.tasks) + 1, NONE)
        position[self.task] = np.arange(len(self.task))
        self.state = _state(network, self.task, options, position[network.members.task])
        flights = np.flatnonzero(network.tasks.origin[self.task] != network.dated.depot)
        if like:
            self.state.tasks["wished"] = position[like.following[self.task]]
            self.state = self.state._replace(inertia=_INERTIA * like.are_firm)
        by_departure = flights[np.argsort(options.departure[flights], kind="stable")]
        kernels.begin(self.state, by_departure, int(rng.integers(2**31)))
        kernels.reprice(self.state, _STERN)

    @property
    def faulty(self) -> Flags:
        """By tail."""
        return np.asarray(self.state.tails["faults"] > 0)

    def route(self, heat: float = 30, effort: float = 1) -> None:
        """Mend the lines and, where that counts, make their checks cheaper and keep more through flights."""
        has_prices = (self.state.tasks["fee"] > 1).any() or len(self.state.throughs) > 0
        sweeps = int(
            effort
            * np.clip(
                _THRIFTY_STEPS * len(self.state.tails) / max(len(self.task), 1) ** 2,
                *_THRIFTY_SWEEPS,
            )
        )
        if has_prices:
            self.anneal(
                np.linspace(_INERTIA / 2 if self.state.inertia else heat, 4, sweeps), _THRIFTY
            )
        if self.faulty.any():
            self.mend()
            if has_prices:
                self.anneal(np.linspace(10, 3, sweeps // 4), _STERN._replace(everywhere=True))

    def mend(self) -> None:
        for heat in _MENDING_HEATS:
            self.anneal(np.linspace(heat, 5, _MENDING_SWEEPS), Penalties())
            self.anneal(np.linspace(heat, 5, _MENDING_SWEEPS), _STERN)

    def shed(self) -> None:
        """Leave out flights until each line is sound. A tail that cannot keep its commitments even so is left out."""
        kernels.reprice(self.state, _SHEDDING)
        while self.faulty.any():
            for line in np.flatnonzero(self.faulty).tolist():
                if not kernels.cut(self.state, line, _SHEDDING) and self._is_faulty_still(line):
                    kernels.give_up(self.state, line)
            self.anneal(np.full(_SWEEPS_BETWEEN_LOOKS, 5.0), _SHEDDING)

    def _is_faulty_still(self, line: int) -> bool:
        """Another line may have made room in a hangar."""
        kernels.reprice(self.state, _SHEDDING)
        return bool(self.faulty[line])

    def following(self) -> Ints:
        """By task of the network."""
        following, after = np.full(len(self._network.tasks), NONE), self.state.tasks["next"]
        following[self.task] = at_rows(self.task, after, NONE)
        return following

    def routing(self) -> Routing:
        """Of lines that are all sound."""
        flown = self.state.tasks["tail"] != NONE
        tail, check = (self.state.tasks[name][flown].astype(np.int64) for name in ("tail", "check"))
        return routing_of_lines(
            self._network, self.task[flown], tail, check == PAID, check == BOOKED
        )

    def anneal(self, temperatures: Floats, penalties: Penalties) -> None:
        tasks = len(self.task)
        for some in np.array_split(temperatures, len(temperatures) // _SWEEPS_BETWEEN_LOOKS):
            priced = kernels.anneal(self.state, some, penalties)
            walked = 2 * priced * tasks / len(self.state.tails) + len(some) * tasks
            self._budget.count(
                _NANOSECONDS_PER_PRICED_TASK * walked + _NANOSECONDS_PER_MOVE * priced
            )
            if not (penalties.everywhere or self.faulty.any()):
                return


def _in_order(network: Network, chosen: Ints) -> tuple[Ints, PlainOptions]:
    """The tasks, and their plain options. Every tail that has a way to start takes part."""
    options = network.options
    chosen = np.union1d(
        network.choice[chosen], network.choice[options.origin == network.dated.depot]
    )
    task = options.task[chosen]
    plain = plain_options(network, chosen)
    order = np.lexsort((plain.ready, network.tasks.destination[task], plain.fleet))
    return task[order], plain.take(order)


def plain_options(network: Network, chosen: Ints) -> PlainOptions:
    """For each of some options, its task as any tail of that fleet would fly it."""
    plain = network.dated.options
    fleets = len(network.fleets)
    key = plain.flight * fleets + plain.fleet
    wanted = (
        network.tasks.first_flight[network.options.task[chosen]] * fleets
        + network.options.fleet[chosen]
    )
    order = np.argsort(key)
    return plain.take(order[np.searchsorted(key[order], wanted)])


def _state(network: Network, task: Ints, options: PlainOptions, position: Ints) -> State:
    """`position` has, for each flight, where its task is among the tasks, or NONE."""
    own, ends = network.dated, network.tasks.take(task)
    throughs = own.throughs.take(
        np.isin(own.throughs.first, ends.last_flight) & np.isin(own.throughs.second, options.flight)
    )
    throughs = throughs.take(np.argsort(position[throughs.first], kind="stable"))
    prices = np.append(options.check_cost[options.checked != NONE], throughs.value)
    unit = (
        prices[prices > 0].mean() if prices.any() else Problem(network).cost_scale / 10
    ) / _USUAL_FEE
    tasks = _tasks(network, task, options, unit)
    for name, side in (("first_through", "left"), ("last_through", "right")):
        tasks[name] = np.searchsorted(position[throughs.first], np.arange(len(task)), side=side)  # type: ignore[call-overload]
    fixed, barred = (
        pairs.take(position[pairs.flight] != NONE) for pairs in (own.fixed, own.barred)
    )
    tasks["owner"][position[fixed.flight]] = fixed.tail
    banned, row = np.unique(barred.tail, return_inverse=True)
    is_barred = np.zeros((len(banned), len(task)), dtype=bool)
    is_barred[row, position[barred.flight]] = True
    tails = _tails(network, position)
    tails["bans"][banned] = np.arange(len(banned))
    return State(
        tasks,
        tails,
        np.stack([own.work.station, own.work.starts, own.work.ends, own.work.is_check], axis=1),
        np.stack(
            [position[throughs.second], np.round(throughs.value / unit).astype(np.int64)], axis=1
        ),
        is_barred,
        np.append(network.slots.free, len(task)),
        own.last_due,
        0,
        kernels.room_for_stays(len(task)),
    )


def _tasks(network: Network, task: Ints, options: PlainOptions, unit: float) -> Records:
    ends, place = network.tasks.take(task), options.fleet * network.station_count
    lands_at, leaves_from, long = place + ends.destination, place + ends.origin, 2 * network.minutes
    first = np.searchsorted(lands_at, lands_at)
    left_out = np.minimum(ends.drop_cost, 10 * Problem(network).soft_penalty[task])
    columns = {
        name: column for name, column in options.columns().items() if name in (TASK.names or ())
    } | {
        "fee": np.round(options.check_cost / unit) + 1,  # so that no check is made without need
        "worth": (np.where(network.needed[task], np.abs(left_out), left_out) - options.cost) / unit,
        "leaves_from": leaves_from,
        "lands_at": lands_at,
        "station": ends.destination,
        "station_first": first,
        "station_size": np.searchsorted(lands_at, lands_at, side="right") - first,
        "last_before": np.searchsorted(
            lands_at * long + options.ready, leaves_from * long + options.departure, "right"
        )
        - 1,
        **dict.fromkeys(("owner", "next", "tail", "wished"), NONE),
    }
    tasks = np.zeros(len(task), TASK)
    for name, column in columns.items():
        tasks[name] = np.clip(np.asarray(column), -(2**30), 2**30)
    return tasks


def _tails(network: Network, position: Ints) -> Records:
    own, each = network.dated, np.arange(len(network.dated.tails))
    limits, tails = network.fleets.take(own.tails.fleet), np.zeros(len(each), TAIL)
    tails["start"], tails["end_station"], tails["bans"] = (
        position[own.tails.start],
        own.tails.end_station,
        NONE,
    )
    tails["max_block"], tails["max_cycles"] = (
        np.minimum(most, 2**30) for most in (limits.max_block, limits.max_cycles)
    )
    tails["first_work"], tails["last_work"] = np.searchsorted(own.work.tail, [each, each + 1])
    return tails


def links_of(network: Network, routing: Routing, *, firm: bool) -> Links:
    following = (
        routing.task_successors(network) if network.repeats else next_tasks(network, routing)
    )
    return Links(following, following == NONE, firm)
