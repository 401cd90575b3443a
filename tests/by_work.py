"""`guided` within a fixed amount of work, which is the same on every machine and in every run."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from atrah.engine.budget import Budget
from atrah.generate.airline import Recipe
from atrah.generate.period import repeat_week
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from atrah.model.clock import DAY
from atrah.model.period import Work
from atrah.network.build import build_network
from atrah.stages.bound import BoundSettings, bound
from atrah.stages.guided import FirstPlan, Shortlist, plan, shortlist
from atrah.stages.improve import Improve, improve
from atrah.stages.step import Context
from atrah.stages.verify import verified
from atrah.strategies.settings import GuidedSettings
from tests.weeks import ROOT


def week_with_choices():
    return generate_week(Recipe(flights=500, fleets=4, interval_days=4, choices=True), seed=0)[0]


def period_with_work():
    """Ten days, in which every third tail spends a day in the hangar at a base of its fleet."""
    instance = repeat_week(
        *generate_week(Recipe(flights=700, fleets=3, interval_days=3, limits=True), seed=0), days=10
    )
    tails = instance.period.tails
    tail = np.arange(0, len(tails), 3)
    station = (instance.base_rows() >= 0).argmax(axis=1)[tails.fleet[tail]]
    starts = (2 + np.arange(len(tail)) % 7) * DAY
    work = Work(tail, station, starts, starts + DAY, np.ones(len(tail), dtype=bool))
    return replace(instance, period=replace(instance.period, work=work))


INSTANCES = {
    "twin": lambda: read_instance(ROOT / "config/instances/twin"),
    "twin-limits": lambda: read_instance(ROOT / "config/instances/twin-limits"),
    "choices": week_with_choices,
    "work": period_with_work,
}


class Reached(NamedTuple):
    cost: float
    """Of a verified plan, and infinite without a complete one."""
    bound: float
    work: float

    @property
    def gap(self):
        return (self.cost - self.bound) / abs(self.cost) if self.cost < np.inf else np.inf


def guided_within(instance, work, gap, seed=0):
    """What the first dives reach, and then `improve`, in so many seconds on the work clock."""
    network = build_network(instance)
    context = Context(Budget(cores=2, work_deadline=work), np.random.default_rng(seed))
    defaults = GuidedSettings()

    def reached(solution):
        cost = verified(instance, network, solution).cost
        return Reached(
            np.inf if cost is None else cost, solution.bound, context.budget.clock.seconds
        )

    ranking = bound(context, BoundSettings.enough_for(gap), network)
    size = Shortlist(list_regret=defaults.list_regret, list_options=defaults.list_options)
    options = shortlist(context, size, network, ranking)
    first = plan(context, FirstPlan(gap=gap), network, ranking, options)
    after_dives = reached(first)
    last = improve(
        context, Improve(gap=gap, patience=defaults.patience), network, ranking, options, first
    )
    return after_dives, reached(last)
