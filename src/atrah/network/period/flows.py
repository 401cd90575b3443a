"""The ways in which tails fly a period's tasks.

Most tails share a flow through the real stations. One that has commitments gets stations of its own, a set for each
*phase* between two pieces of booked work. Only a landing where the work is leads from one phase to the next.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from atrah.model.instance import Instance
from atrah.model.period import Work
from atrah.model.table import NONE, Flags, Ints
from atrah.network.commitments import Commitments
from atrah.network.copies import copy_id_of
from atrah.network.network import Network, TaskOptions
from atrah.network.period.reach import on_some_line

_FEW_OPTIONS, _OPTIONS_PER_SHARED = 20_000, 0.3
"""The flows of single tails may have this many options in all, or this many for each shared one."""
_EXAMINED_PER_ROOM = 100
"""Times as many options are looked at to find flows that fit. Past that, the tails that are left share a flow."""


@dataclass
class Flows:
    instance: Instance
    plain: Network
    """Its tasks, with one option for each fleet."""
    own: Commitments

    def __post_init__(self) -> None:
        self._next_station = self.plain.station_count

    def network(self) -> Network:
        """A tail whose own flow would be too large shares the others', and the router keeps its commitments."""
        tails, work, options = self.own.tails, self.own.work, self.plain.options
        lasting = np.union1d(np.flatnonzero(tails.end_station != NONE), self.own.fixed.tail)
        committed = np.union1d(np.union1d(lasting, work.tail), self.own.barred.tail)
        sizes = np.bincount(options.fleet, minlength=len(self.plain.fleets))[tails.fleet]
        lasting = committed if sizes[committed].sum() <= _FEW_OPTIONS else lasting
        flows, lasting = self._own_flows(lasting)
        apart = np.array(list(flows), dtype=np.int64)
        shared, places = self._shared_flow(apart, lasting)
        only_work = np.setdiff1d(apart, self.own.barred.tail)
        only_work = np.setdiff1d(
            only_work[tails.end_station[only_work] == NONE], self.own.fixed.tail
        )
        options = reduce(TaskOptions.append, flows.values(), shared)
        options = options.take(on_some_line(options, self.plain.fleets, self.own.depot))
        return replace(
            self.plain,
            options=options.take(np.lexsort((options.copy_id, options.fleet, options.task))),
            slots=replace(
                self.plain.slots, free=np.append(self.plain.slots.free, places).astype(np.int64)
            ),
            commitments=replace(
                self.own, are_in_flows=bool(np.isin(committed, np.append(lasting, only_work)).all())
            ),
        )

    def _own_flows(self, lasting: Ints) -> tuple[dict[int, TaskOptions], Ints]:
        """The flows of single tails that there is room for, and those of the `lasting` tails whose flows are whole.

        Tails with work come first, up to their last piece; the sooner that ends, the smaller the flow.
        """
        work = self.own.work
        room = max(_FEW_OPTIONS, _OPTIONS_PER_SHARED * len(self.plain.options))
        may_examine = _EXAMINED_PER_ROOM * room
        last_end = np.zeros(len(self.own.tails), dtype=np.int64)
        np.maximum.at(last_end, work.tail, work.ends)
        flows: dict[int, TaskOptions] = {}
        for whole, wanted in ((False, np.unique(work.tail)), (True, lasting)):
            for tail in sorted(wanted.tolist(), key=last_end.__getitem__):
                may_examine -= len(self._options_of_fleet[self.own.tails.fleet[tail]])
                flow = self._own_flow(tail, whole=whole) if may_examine >= 0 else None
                if flow is None or (more := len(flow) - len(flows.get(tail, ()))) > room:
                    lasting = lasting[lasting != tail]
                    continue
                flows[tail] = self._with_unused_stations(flow)
                room -= more
        return flows, lasting

    def _with_unused_stations(self, flow: TaskOptions) -> TaskOptions:
        """The flow, with new numbers for its own stations, and the ways that name them."""
        ends = np.stack([flow.origin, flow.destination])
        is_own = ends >= self.plain.station_count
        own, number = np.unique(ends[is_own], return_inverse=True)
        ends[is_own] = self._next_station + number
        self._next_station += len(own)
        origin, destination = ends
        return replace(
            flow,
            origin=origin,
            destination=destination,
            copy_id=copy_id_of(0 * flow.copy_id, origin, destination),
        )

    @cached_property
    def _options_of_fleet(self) -> list[Ints]:
        fleet = self.plain.options.fleet
        order = np.argsort(fleet, kind="stable")
        return np.split(order, np.searchsorted(fleet[order], np.arange(1, len(self.plain.fleets))))

    @cached_property
    def _is_base(self) -> Flags:
        """By fleet and station."""
        return np.asarray(self.instance.base_rows() != NONE)

    @cached_property
    def _owner(self) -> Ints:
        """By option, the only tail that may fly it, or NONE."""
        owner, task = np.full(len(self.plain.tasks), NONE), self.plain.members.task
        owner[task[self.own.tails.start]] = np.arange(len(self.own.tails))
        owner[task[self.own.fixed.flight]] = self.own.fixed.tail
        return np.asarray(owner[self.plain.options.task])

    def _shared_flow(self, apart: Ints, to_the_end: Ints) -> tuple[TaskOptions, list[int]]:
        """With the room in further slots: any aircraft may take a booked check of a tail that shares the flow."""
        is_start = self.plain.options.origin == self.own.depot
        options = self.plain.options.take(
            ~np.where(is_start, np.isin(self._owner, apart), np.isin(self._owner, to_the_end))
        )
        work = self.own.work.take(self.own.work.is_check & ~np.isin(self.own.work.tail, apart))
        fleet, ways, places = self.own.tails.fleet[work.tail], [options], list[int]()
        may_take = np.zeros(len(options), dtype=bool)
        for kind, station in sorted(set(zip(fleet.tolist(), work.station.tolist(), strict=True))):
            here = work.take((fleet == kind) & (work.station == station))
            here = here.take(np.argsort(here.starts))
            first = np.searchsorted(here.starts, _landing(options))
            may_take |= (
                rows := (options.fleet == kind)
                & (options.destination == station)
                & (first < len(here))
            )
            ends = np.minimum.accumulate(here.ends[::-1])[::-1][first[rows]]
            booked = _staying(options.take(rows), ends, np.ones(len(ends), dtype=bool))
            slot = np.full(len(booked), len(self.plain.slots) + len(places))
            ways.append(replace(booked, copy_id=copy_id_of(0 * slot, NONE, station), slot=slot))
            places.append(len(here))
        return reduce(
            TaskOptions.append, ways, self._exits(options, options.destination, may_take)
        ), places

    def _own_flow(self, tail: int, *, whole: bool) -> TaskOptions:
        """Unless it is for the `whole` period, it joins the shared flow after the tail's last work."""
        own, work = self.own, self.own.work.take(self.own.work.tail == tail)
        options, phase, next_phase = self._between_work(tail, work, whole=whole)
        stations = self.plain.station_count * np.arange(1, len(work) + 2)
        stations[-1] *= whole
        options = replace(
            options,
            origin=np.where(
                options.origin == own.depot, own.depot, options.origin + stations[phase]
            ),
        )
        ways = []
        for then, arrivals in enumerate(_arrivals_by_phase(options, next_phase, work)):
            ways.append(replace(arrivals, destination=arrivals.destination + stations[then]))
        end = own.tails.end_station[tail]
        last = arrivals.take((arrivals.destination == end) | (end == NONE))
        flow = reduce(
            TaskOptions.append, ways, self._exits(last, last.destination, last.ends_route)
        )
        # Where it joins the shared flow, it is as good as home.
        joins = flow.destination < self.plain.station_count
        as_if = replace(flow, destination=np.where(joins, own.depot, flow.destination))
        return flow.take(on_some_line(as_if, self.plain.fleets, own.depot))

    def _between_work(
        self, tail: int, work: Work, *, whole: bool
    ) -> tuple[TaskOptions, Ints, Ints]:
        """The options that a tail may fly, with the phases in which each leaves and lands."""
        own = self.own
        rows = self._options_of_fleet[own.tails.fleet[tail]]
        plain = self.plain.options.take(rows)
        barred = self.plain.members.task[own.barred.flight[own.barred.tail == tail]]
        allowed = np.isin(self._owner[rows], (NONE, tail)) & ~np.isin(plain.task, barred)
        options = plain.take(allowed & (whole or plain.departure < work.ends[-1]))
        phase = np.searchsorted(work.ends, options.departure, side="right")
        next_phase = np.searchsorted(work.starts, _landing(options))
        fits = phase == next_phase
        for row in np.flatnonzero(~fits & (self.plain.tasks.flights[options.task] > 1)).tolist():
            spanned = work.take(np.arange(phase[row], next_phase[row]))
            fits[row] = self._holds(options.task[row], options.fleet[row], spanned)
        return options.take(fits), phase[fits], next_phase[fits]

    def _holds(self, task: int, fleet: int, work: Work) -> bool:
        """Whether the stays within a chain of forced connections hold some work, none of which is a check."""
        flights, options, held = (
            self.instance.flights,
            self.instance.options,
            np.zeros(len(work), dtype=bool),
        )
        flight, next_flight = self.plain.tasks.first_flight[task], self.plain.members.next_flight
        while (following := next_flight[flight]) != NONE:
            lands = (
                flights.departure[flight]
                + options.block[(options.flight == flight) & (options.fleet == fleet)]
            )
            there = (work.station == flights.destination[flight]) & ~work.is_check
            held |= there & (lands <= work.starts) & (work.ends <= flights.departure[following])
            flight = following
        return bool(held.all())

    def _exits(self, arrivals: TaskOptions, station: Ints, is_fresh: Flags) -> TaskOptions:
        """As the last of a line. Away from a base, it counts as landing when its route must be due at the earliest."""
        is_safe = is_fresh | self._is_base[arrivals.fleet, station]
        is_safe |= arrivals.origin == self.own.depot
        lands = np.maximum(arrivals.lands, ~is_safe * (self.own.last_due - arrivals.departure))
        home, nothing = (
            self.plain.minutes - 1 - arrivals.departure,
            np.zeros(len(arrivals), dtype=np.int64),
        )
        return replace(
            arrivals,
            copy_id=copy_id_of(nothing, NONE, self.own.depot),
            destination=nothing + self.own.depot,
            lands=lands,
            ready=home,
            checked=home,
            slot=nothing + NONE,
            check_cost=0 * arrivals.check_cost,
            ends_route=nothing == 0,
        )


def _landing(options: TaskOptions) -> Ints:
    return np.asarray(options.departure + options.lands)


def _arrivals_by_phase(options: TaskOptions, phase: Ints, work: Work) -> Iterator[TaskOptions]:
    """Those that land in each phase, and those that have stayed at their station through the work before it."""
    arrivals = options.take(phase == 0)
    yield arrivals
    for at in range(len(work)):
        stay = arrivals.take(arrivals.destination == work.station[at])
        arrivals = _staying(stay, work.ends[at], stay.ends_route | work.is_check[at]).append(
            options.take(phase == at + 1)
        )
        yield arrivals


def _staying(options: TaskOptions, until: Ints, is_check: Flags) -> TaskOptions:
    """A booked check costs nothing and takes no slot."""
    ready = np.maximum(options.ready, until - options.departure)
    checked = np.where(options.checked == NONE, NONE, np.maximum(options.checked, ready))
    return replace(
        options,
        ready=ready,
        checked=np.where(is_check, ready, checked),
        slot=np.where(is_check, NONE, options.slot),
        check_cost=options.check_cost * ~is_check,
        ends_route=is_check,
    )
