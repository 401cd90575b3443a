"""Route flights whose fleets are settled, by annealing over swaps of successors at a station."""

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.routing.links import Links
from atrah.engine.routing.week.moves import (
    TASK,
    Penalties,
    Room,
    Tasks,
    anneal,
    begin,
    faults,
    grant_wishes,
)
from atrah.model.clock import DAY, WEEK
from atrah.model.table import NONE, Flags, Floats, Ints, totals
from atrah.network.checks import needed_checks
from atrah.network.network import Network
from atrah.network.timelines import first_in_first_out

_SWEEPS_BETWEEN_LOOKS = 25
_NANOSECONDS_PER_MOVE, _NANOSECONDS_PER_TASK = 350, 8
_REHEATS, _FEW_FAULTY = (80,) * 4, 40
"""While few tasks are faulty, another try costs far less than another choice of fleets."""
_MILD = Penalties()
"""Lets faults spread thin, where swaps dissolve them."""
_STERN = Penalties(breach=200.0)
"""Gathers what is left on few routes."""
_USUAL_FEE = 100
"""The penalty for a check of the usual cost."""
_THRIFTY = Penalties(breach=60.0, late_minute=0.1, slot=0.0, fee=1.0, everywhere=True)
_THRIFTY_HEATS, _THRIFTY_SWEEPS = (25, 18), 400
_SHEDDING = Penalties(overflow=20_000.0, dropped_flight=500.0)
_BREACHES_WHILE_SHEDDING = np.geomspace(100, 5000, 24)


class RotationAnnealer:
    """Rotations of options that balance for each fleet and station. Some of their routes may be faulty."""

    def __init__(
        self,
        network: Network,
        chosen: Ints,
        budget: Budget,
        rng: np.random.Generator,
        like: Links | None = None,
    ) -> None:
        """It begins first in, first out, but for the links that it can take from `like`."""
        self._network, self._budget, self._rng, self._warm = network, budget, rng, like is not None
        self.chosen, self._tasks = first_in_first_out_tasks(network, chosen)
        tasks, self._task = self._tasks, network.options.task[self.chosen]
        minutes = network.fleets.aircraft * WEEK - self._minutes(np.ones(len(tasks), dtype=bool))
        self._room = Room(minutes, np.append(network.slots.free, len(tasks)))
        wanted = self._follow(like) if like else True
        tasks["check"] = wanted & (tasks["checked"] != NONE) & (tasks["checked"] <= tasks["until"])
        self._room.checks[:-1] -= network.slots_taken(self.chosen[tasks["check"] == 1])
        begin(tasks, int(rng.integers(2**31)))

    @property
    def crowded(self) -> Flags:
        """The fleets that have too few aircraft, even with no checks."""
        return self._room.minutes < 0

    @property
    def broken(self) -> Flags:
        return faults(self._tasks, self._room.checks)[0]

    @property
    def faulty(self) -> Flags:
        broken, unchecked = faults(self._tasks, self._room.checks)
        return np.asarray(broken | unchecked | self.crowded[self._tasks["fleet"]])

    def mend(self) -> None:
        sweeps = 250 if self._warm else 500
        for heat in (30 if self._warm else 60, *_REHEATS):
            self._anneal(np.linspace(heat, 10, sweeps), _MILD)
            self._anneal(np.linspace(120, 20, sweeps), _STERN)
            if not 0 < self.faulty.sum() <= _FEW_FAULTY:
                return

    def economise(self) -> None:
        """Make the checks of sound routes cheaper. Each round lets faults in on the way, and is undone if one stays."""
        tasks, room = self._tasks, self._room
        if not tasks["fee"].any() or self.faulty.any():
            return
        self._drop_checks(tasks["fee"] > 0)
        for heat in _THRIFTY_HEATS:
            before = tasks.copy(), room.minutes.copy(), room.checks.copy()
            self._anneal(np.linspace(heat, 5, _THRIFTY_SWEEPS), _THRIFTY)
            self._anneal(np.linspace(30, 5, 250), _THRIFTY._replace(breach=400.0, everywhere=False))
            if (
                self.faulty.any()
                or tasks["fee"] @ tasks["check"] > before[0]["fee"] @ before[0]["check"]
            ):
                tasks[:], room.minutes[:], room.checks[:] = before

    def _drop_checks(self, optional: Flags) -> None:
        tasks, check = self._tasks, self._tasks["check"] == 1
        following, until = tasks["next"].astype(np.int64), tasks["until"].astype(np.int64)
        tasks["check"] = needed_checks(
            self._network, self.chosen, following, until, check, optional
        )
        self._room.checks[:-1] += self._network.slots_taken(
            self.chosen[check & (tasks["check"] == 0)]
        )
        begin(tasks, int(self._rng.integers(2**31)))

    def shed(self) -> None:
        """Cut loops of flights out of the routes that stay faulty. They become rotations with no check."""
        self._room.minutes[:] += self._minutes(faults(self._tasks, self._room.checks)[1])
        for breach in _BREACHES_WHILE_SHEDDING:
            self._anneal(
                np.full(_SWEEPS_BETWEEN_LOOKS, 40.0), _SHEDDING._replace(breach=float(breach))
            )

    def links(self) -> Links:
        tasks, count = self._tasks, len(self._network.tasks)
        if (scarce := (tasks["slot"] != NONE) | (tasks["fee"] > 0)).any() and not self.faulty.any():
            self._drop_checks(scarce)  # which also leaves hangar space to later moves
        following, check = tasks["next"], tasks["check"] == 1
        links = Links(np.full(count, NONE), np.zeros(count, dtype=bool))
        links.following[self._task], links.check[self._task] = self._task[following], check
        return links

    def _anneal(self, temperatures: Floats, penalties: Penalties) -> None:
        for some in np.array_split(temperatures, len(temperatures) // _SWEEPS_BETWEEN_LOOKS):
            moves = anneal(self._tasks, self._room, some, penalties)
            self._budget.count(
                _NANOSECONDS_PER_MOVE * moves + _NANOSECONDS_PER_TASK * len(some) * len(self._tasks)
            )
            if not moves:
                return

    def _minutes(self, which: Flags) -> Ints:
        """Of each fleet's aircraft, that some tasks take."""
        tasks = self._tasks[which]
        return totals(tasks["fleet"], tasks["until"], len(self._network.fleets)).astype(np.int64)

    def _follow(self, like: Links) -> Flags:
        """Take the links that are still possible, and tell where a check is wanted."""
        tasks, position = self._tasks, np.full(len(self._network.tasks) + 1, NONE)
        position[self._task] = np.arange(len(tasks))
        wished = position[like.following[self._task]]
        wishing = np.flatnonzero(
            (wished != NONE)
            & (tasks["station_first"][tasks["previous"][wished]] == tasks["station_first"])
        )
        wishing = wishing[np.argsort(tasks["departure"][wished[wishing]], kind="stable")]
        grant_wishes(tasks, self._room, wishing, wished[wishing])
        return np.asarray(
            like.check[self._task]
            | (tasks["next"] != wished)
            | ((tasks["slot"] == NONE) & (tasks["fee"] == 0))
        )


def first_in_first_out_tasks(network: Network, chosen: Ints) -> tuple[Ints, Tasks]:
    """The options in the order that the annealing needs, linked with the fewest aircraft and no checks."""
    place = network.options.fleet[chosen] * network.station_count
    ready_at = (network.departure[chosen] + network.options.ready[chosen]) % WEEK
    order = np.lexsort((ready_at, place + network.destination[chosen]))
    chosen, place, ready_at = chosen[order], place[order], ready_at[order]
    options, departure = network.options.take(chosen), network.departure[chosen]
    lands_at, leaves_from = place + network.destination[chosen], place + network.origin[chosen]
    fleets, first = network.fleets.take(options.fleet), np.searchsorted(lands_at, lands_at)
    fees = options.check_cost[(options.check_cost > 0) & (options.checked != NONE)]
    following = first_in_first_out(lands_at, ready_at, leaves_from, departure)
    columns = {
        name: getattr(options, name)
        for name in ("lands", "ready", "checked", "block", "slot", "fleet")
    } | {
        "departure": departure,
        "fee": np.ceil(_USUAL_FEE * options.check_cost / (fees.mean() if len(fees) else 1)),
        "cycles": options.cycles,
        "interval": fleets.interval_days * DAY,
        "max_block": fleets.max_block,
        "max_cycles": fleets.max_cycles,
        "station_first": first,
        "station_size": np.searchsorted(lands_at, lands_at, side="right") - first,
        "last_before": np.searchsorted(
            lands_at * WEEK + ready_at, leaves_from * WEEK + departure, side="right"
        )
        - 1,
        "next": following,
        "previous": np.argsort(following),
        "until": options.ready + (departure[following] - departure - options.ready) % WEEK,
    }
    tasks = np.zeros(len(chosen), TASK)
    for name, column in columns.items():
        tasks[name] = np.minimum(column, 2**30)
    return chosen, tasks
