"""Begin from an earlier plan."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from pydantic import Field

from atrah.engine.budget import OutOfTimeError
from atrah.engine.dive.dive import dive
from atrah.engine.problem import Problem
from atrah.engine.routing.period.annealer import LineAnnealer, links_of
from atrah.engine.settings import EngineSettings
from atrah.io.formats.files import file_digest
from atrah.io.tables.plan import in_names_of, read_plan
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.verify import verify
from atrah.network.build import routing_of_plan
from atrah.network.network import Network
from atrah.network.routing import Routing
from atrah.section import Section
from atrah.stages.step import Context, Solution


class EarlierPlan(Section):
    path: Path = Field(exclude=True)
    digest: str

    @classmethod
    def at(cls, path: Path) -> "EarlierPlan":
        return cls(path=path, digest=file_digest(path))

    def read(self, instance: Instance) -> Plan:
        plan = in_names_of(instance, read_plan(self.path))
        if (
            file_digest(self.path) != self.digest
        ):  # or the result would be cached under the key of the old plan
            raise InputError(
                Fault(str(self.path), "the plan changed after the run began; start it again")
            )
        if len(plan) and not set(plan.flight) & set(instance.flights.name):
            raise InputError(
                Fault(
                    str(self.path), "none of its flights is in this week, so it is no start for it"
                )
            )
        return plan


def repair(
    context: Context, settings: EarlierPlan, instance: Instance, network: Network
) -> Solution:
    """The earlier plan if it is still valid, or else one that keeps its fleets where that is cheap."""
    plan, whole = settings.read(instance), context.whole(network)
    earlier, valid = routing_of_plan(instance, network, plan), verify(instance, plan).valid
    if not network.repeats:
        whole.offer(_sound_part(network, earlier, context))
    elif valid:
        whole.offer(earlier)
    if len(network.options) and (not valid or whole.routing.uncovered):
        best = whole.feeder(Problem(network))
        with suppress(OutOfTimeError):
            dive(best, EngineSettings(), context.budget, context.rng, favoured=earlier)
    context.figures.update(
        still_valid=valid, changed_fleet=int((whole.routing.fleet != earlier.fleet).sum())
    )
    return Solution.of(whole)


def _sound_part(network: Network, earlier: Routing, context: Context) -> Routing:
    """This takes moments, so it is done however little time is left."""
    budget = replace(context.budget, deadline=math.inf, stops=())
    lines = LineAnnealer(
        network,
        np.flatnonzero(earlier.flown(network)),
        budget,
        context.rng,
        links_of(network, earlier, firm=True),
    )
    lines.mend()
    lines.shed()
    return lines.routing()
