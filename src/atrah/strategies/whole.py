"""The two exact strategies, `direct` and `compact`, which run one engine on all options."""

from atrah.engine.settings import EngineName
from atrah.stages.solve import whole_solve
from atrah.stages.step import Step
from atrah.strategies.builder import StepBuilder
from atrah.strategies.settings import SolverChoice


def direct(builder: StepBuilder) -> Step:
    """Solve the whole instance by branch-and-price."""
    return _solve_with(builder, "branch_and_price")


def compact(builder: StepBuilder) -> Step:
    """Solve the whole instance as one arc-flow integer program."""
    return _solve_with(builder, "arc_flow")


def _solve_with(builder: StepBuilder, engine: EngineName) -> Step:
    choice = SolverChoice(engine=engine, most_nodes=None)
    solver = builder.engine_settings(choice, builder.settings.gap, root="exact")
    solution = builder.closing_step(whole_solve, solver)
    return builder.finish(solution)
