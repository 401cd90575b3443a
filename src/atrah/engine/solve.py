"""The one door to the engines."""

import math
import warnings

import numpy as np

from atrah.engine.arc_flow import arc_flow
from atrah.engine.branch_and_price.tree import branch_and_price
from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.dive.dive import dive
from atrah.engine.lp.highs import SolverError
from atrah.engine.problem import Figures, Incumbent
from atrah.engine.settings import EngineName, EngineSettings
from atrah.network.necessary import plainly_infeasible
from atrah.network.network import Network

_ENGINES = {"branch_and_price": branch_and_price, "arc_flow": arc_flow, "dive": dive}


def exact_engine(network: Network) -> EngineName:
    return "branch_and_price" if network.limited_fleets.any() else "arc_flow"


def solve(
    incumbent: Incumbent, settings: EngineSettings, budget: Budget, rng: np.random.Generator
) -> Figures:
    """Improve the incumbent's routing and bound, and tell what work that took."""
    problem = incumbent.problem
    if settings.engine != "dive" and not problem.network.is_exact:
        raise ValueError("only the router keeps the commitments of tails that share a flow")
    if not len(problem.network.options):
        incumbent.raise_bound(incumbent.value)
    elif problem.penalty is None and plainly_infeasible(problem.network):
        incumbent.raise_bound(math.inf)
    else:
        try:
            return _ENGINES[settings.engine](incumbent, settings, budget, rng)
        except OutOfTimeError:
            pass
        except SolverError as error:  # what was found until then still holds
            warnings.warn(f"a solve ended early: {error}", RuntimeWarning, stacklevel=1)
    return {}
