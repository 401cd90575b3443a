"""Find the settings that do not suit an instance, such as a strategy that would ignore a limit."""

from collections.abc import Iterator

import numpy as np

from atrah.diagnosis.changes import BadChangeError, changed
from atrah.model.instance import Fleets, Instance
from atrah.stages.step import Step
from atrah.strategies.settings import RunSettings

Misfit = tuple[str, str]
"""A setting's dotted key, and why it does not suit the instance."""

_CHOICES_THAT_BIND_FLIGHTS = ("windows", "odd_fleet_cost", "throughs")
_STRATEGIES_FOR_SUCH_CHOICES = ("guided", "direct", "compact")
_STRATEGIES_WITH_ROUTER = ("guided",)


def misfits(settings: RunSettings, last: Step, instance: Instance) -> Iterator[Misfit]:
    """Hold a run's settings, and the steps up to its `last`, against the unchanged instance."""
    yield from settings.fleet_faults(instance.fleets.name.tolist())
    try:
        revised = changed(instance, settings.what_if)
    except BadChangeError as error:
        key, cause = error.args
        yield key, cause
    else:
        yield from _engine_misfits(last, revised.fleets)
        yield from _choice_misfits(settings, revised)
    if instance.period and settings.polish.single_rotation:
        yield "polish.single_rotation", "a dated period has no rotations"


def _engine_misfits(last: Step, fleets: Fleets) -> Iterator[Misfit]:
    """The flow model does not count what a route has flown since its last check."""
    has_route_limit = np.isfinite(fleets.max_block_hours) | np.isfinite(fleets.max_cycles)
    uses_arc_flow = any(_engine_of(step) == "arc_flow" for step in last.lineage())
    if uses_arc_flow and has_route_limit.any():
        cause = (
            "the arc-flow engine, which `compact` is, cannot keep to the block hours or cycles "
            f"of {', '.join(fleets.name[has_route_limit])}; choose another"
        )
        yield "strategy", cause


def _engine_of(step: Step) -> str | None:
    """A step's settings are an engine's, or hold those as `solver`, or name no engine."""
    solver = getattr(step.settings, "solver", step.settings)
    return getattr(solver, "engine", None)


def _choice_misfits(settings: RunSettings, instance: Instance) -> Iterator[Misfit]:
    """The thesis's heuristics take one fleet, or one option of a flight, at a time.

    They cannot keep what binds several flights together.
    """
    binding = [choice for choice in instance.choices() if choice in _CHOICES_THAT_BIND_FLIGHTS]
    if instance.period:
        binding.append("the tails of a dated period")
    if len(instance.further_checks):
        binding.append("the further kinds of check in the table programme")
    if not binding:
        return
    needs_router = instance.period or len(instance.further_checks)
    able = _STRATEGIES_WITH_ROUTER if needs_router else _STRATEGIES_FOR_SUCH_CHOICES
    able_names = ", ".join(f"`{name}`" for name in able)
    cause = f"cannot keep {' or '.join(binding)}; {able_names} can"
    if settings.strategy not in able:
        yield "strategy", f"`{settings.strategy}` {cause}"
    if settings.solve_again.fleets_per_flight:
        yield "solve_again", f"it {cause}"
