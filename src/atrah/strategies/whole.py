"""The two exact strategies: one engine, on all options."""

from atrah.engine.settings import EngineName
from atrah.stages.solve import whole_solve
from atrah.stages.step import Step
from atrah.strategies.common import Start
from atrah.strategies.settings import SolverChoice


def direct(start: Start) -> Step:
    return _whole(start, "branch_and_price")


def compact(start: Start) -> Step:
    return _whole(start, "arc_flow")


def _whole(start: Start, engine: EngineName) -> Step:
    solver = start.solver(
        SolverChoice(engine=engine, most_nodes=None), start.settings.gap, root="exact"
    )
    return start.verified(start.search(whole_solve, solver))
