"""Dated periods against brute force."""

import datetime
import math
from collections import Counter

import numpy as np
import pytest

import atrah
from atrah.engine.budget import Budget
from atrah.engine.lp.flow_model import layered_model
from atrah.engine.lp.relaxation import Relaxation
from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import read_plan
from atrah.model.advance import advanced
from atrah.model.clock import DAY
from atrah.model.verify import verify
from atrah.network.period import flows
from tests.tiny_periods import RULES, brute_force, tiny_period
from tests.weeks import saved, solved

pytestmark = pytest.mark.filterwarnings("ignore::atrah.model.errors.AssumptionWarning")
QUICK = {"guided.patience": 2, "remedies.seconds": 0}


MIXES = [
    ("work", "forced", "throughs"),
    ("ready", "due", "work", "hangars", "hours"),
    ("far ready", "due", "hangars", "hours"),
    ("far due", "far work", "wear", "idle fleet"),
    RULES[:12],
    RULES[:15],
    RULES,
]


@pytest.mark.slow
@pytest.mark.parametrize("rules", [*((one,) for one in RULES), *MIXES], ids=", ".join)
def test_tiny_periods_match_brute_force(rules, tmp_path):
    seen = Counter()
    for seed in range(40 if len(rules) > 1 else 14):
        instance = tiny_period(seed, rules)
        optimum = brute_force(instance)
        seen["same" if optimum == brute_force(tiny_period(seed, ())) else "other"] += 1
        folder = saved(instance, tmp_path / str(seed))
        result = atrah.solve(folder, gap=0, settings=QUICK)
        expected = (
            ("optimal", pytest.approx(optimum)) if optimum < math.inf else ("infeasible", None)
        )
        assert (result.status, result.cost) == expected, seed
        if optimum < math.inf and len(result.plan):
            result.plan.to_csv(folder / "plan.csv", index=False)
            _advance_through(read_instance(folder), read_plan(folder / "plan.csv"), folder)
            again = atrah.solve(folder, gap=1e9, start=folder / "plan.csv", settings=QUICK)
            assert again.summary["stages"]["repair"]["cost"] == pytest.approx(optimum), seed
    assert seen["other"] >= 1, seen


def _advance_through(instance, plan, folder):
    """At each date, the rest of the plan is valid for what is left, and a solve does no worse."""
    for day in range(instance.period.days):
        rest = plan.take(
            np.isin(plan.flight, instance.flights.name[instance.flights.departure >= day * DAY])
        )
        date = datetime.date.fromordinal(instance.period.first_day + day)
        if len(rest):
            left = saved(advanced(instance, plan, date), folder / f"from-{day}")
            verdict = verify(read_instance(left), rest)
            assert verdict.breaches == [], left
            assert atrah.solve(left, gap=0, settings=QUICK).cost <= verdict.cost + 1e-6, left


@pytest.mark.slow
@pytest.mark.parametrize("room", [0, 4])
@pytest.mark.parametrize(
    "rules",
    [
        ("due", "work", "bans", "fixed", "throughs"),
        ("ready", "work", "forced", "ends", "hours"),
        ("far ready", "far work", "idle tail"),
        ("work", "no checks"),
    ],
    ids=", ".join,
)
def test_tails_that_share_a_flow_get_true_bounds_and_valid_plans(monkeypatch, rules, room):
    """As in a large period, where the LP only counts aircraft, and the router names the tails."""
    little_room = flows.FlowParameters(few_options=room, options_per_shared=0)
    monkeypatch.setattr(flows, "PARAMETERS", little_room)
    seen = Counter()
    for seed in range(60):
        instance = tiny_period(seed, rules)
        optimum = brute_force(instance)
        best, _ = solved(instance, "dive")
        network = best.problem.network
        if len(network.options):
            model = layered_model(network, best.problem.soft_penalty)
            Relaxation(model, Budget()).converge(best, 1e-6, 3000)
        assert best.bound - 1e-6 <= optimum <= best.value + 1e-6, seed
        seen.update(
            relaxed=not network.keeps_commitments,
            feasible=optimum < math.inf,
            found=best.value < math.inf,
        )
    assert seen["relaxed"] >= (5 if room else 40), seen
    assert seen["found"] >= 0.7 * seen["feasible"] > 10, seen
