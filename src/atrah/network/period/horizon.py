"""Bring the times of a dated period close to its days, without changing which plans are valid.

Work, readiness and due dates may lie years away. The network needs only their order against the
period's flights, and its size must not grow with their distance.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.maintenance import last_due_day
from atrah.model.table import Ints

_EVE = -1
"""The day before the period. Anything that was due by then is as overdue as it can be."""


class FirstRoutes(NamedTuple):
    """By tail, the route that it is on as the period begins."""

    day: Ints
    """At whose first minute it enters the network: before it is ready, and before that route is overdue."""
    days_left: Ints
    """From then until the route is due."""

    @classmethod
    def of(cls, instance: Instance) -> "FirstRoutes":
        period = instance.dated
        tails = period.tails
        usual_due = instance.fleets.interval_days[tails.fleet] - 1
        due = np.where(np.isnan(tails.check_due), usual_due, tails.check_due)
        due = np.clip(due, _EVE, last_due_day(instance)).astype(np.int64)
        day = np.clip((tails.ready - 1) // DAY, _EVE, due)
        return cls(day, due - day + 1)


def within_horizon(instance: Instance, first_routes: FirstRoutes) -> Instance:
    """The instance with no work before its tail enters the network, and nothing after the day that follows.

    Readiness long before the period stays as it is, since it decides the night of a first check.
    """
    period = instance.dated
    work = period.work
    horizon = (last_due_day(instance) + 1) * DAY
    enters = first_routes.day[work.tail] * DAY
    work = replace(
        work, starts=np.maximum(work.starts, enters), ends=np.clip(work.ends, enters + 1, horizon)
    )
    tails = replace(period.tails, ready=np.minimum(period.tails.ready, horizon))
    return replace(instance, period=replace(period, tails=tails, work=work))
