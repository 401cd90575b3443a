"""Have every kernel ready before it is needed."""

from dataclasses import replace

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.problem import Incumbent, Problem
from atrah.engine.routing.choose import router_for
from atrah.engine.routing.period import moves as line_annealing
from atrah.engine.routing.period.annealer import LineAnnealer
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.generate.airline import Recipe
from atrah.generate.period import unrolled
from atrah.generate.week import generate_week
from atrah.model.instance import Delays
from atrah.network.build import build_network
from atrah.polish import moves
from atrah.polish.layout import Layout
from atrah.polish.polish import PolishSettings, polished
from atrah.polish.scenarios import Scenarios


def load_kernels() -> None:
    """By solving a tiny week that has every limit, and some days of it."""
    instance, plan = generate_week(
        Recipe(flights=40, fleets=2, interval_days=3, limits=True), seed=0
    )
    network, rng = build_network(instance), np.random.default_rng(0)
    solve(best := Incumbent(Problem(network)), EngineSettings(), Budget(), rng)
    chosen = np.flatnonzero(best.routing.flown(network))
    router_for(network).route(
        chosen, Budget(), rng, start=router_for(network).route(chosen, Budget(), rng).links
    )
    delays = Delays(
        np.arange(len(plan)), np.zeros(len(plan), dtype=np.int64), np.full(len(plan), 999.0)
    )
    aims = PolishSettings(effort=1e-3)
    polished(replace(instance, delays=delays), plan, None, aims, Budget(), rng)
    state = Layout(instance, plan).state(Scenarios.none(), 0.0)
    moves.joining_swaps(state, np.arange(len(plan)), np.arange(1))
    moves.swap(state, 0, 0)
    network = build_network(unrolled(instance, plan, days=4))
    solve(best := Incumbent(Problem(network)), EngineSettings(engine="dive"), Budget(), rng)
    lines = LineAnnealer(network, np.flatnonzero(best.routing.flown(network)), Budget(), rng).state
    line_annealing.anneal(lines, np.ones(1), line_annealing.Penalties())
    line_annealing.cut(lines, 0, line_annealing.Penalties())
    line_annealing.give_up(lines, 0)
