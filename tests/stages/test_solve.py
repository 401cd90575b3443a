import numpy as np
import pytest

from atrah.engine.settings import EngineSettings
from atrah.io.tables.instance import read_instance
from atrah.network.build import build_network
from atrah.stages.bound import bound
from atrah.stages.lists import OptionList
from atrah.stages.solve import GlobalSolve, global_solve
from atrah.stages.verify import verified
from tests.stages.calls import ENGINES, new_context
from tests.weeks import SMALL, SMALL_OPTIMA


@pytest.mark.parametrize("engine", ENGINES)
def test_an_infeasible_list_is_widened_and_its_bound_is_not_the_instances(engine):
    instance = read_instance(SMALL[2])
    network = build_network(instance)
    is_first_of_task = np.diff(network.options.task, prepend=-1) > 0
    options = OptionList.of(network, is_first_of_task)
    ranking = bound(new_context(), network)
    settings = GlobalSolve(widening=0.1, list_gap=None, solver=EngineSettings(engine=engine))

    context = new_context()
    solution = global_solve(context, settings, network, options, ranking, runs=[])
    outcome = verified(instance, network, solution)
    assert outcome.lower_bound <= SMALL_OPTIMA[2] <= outcome.cost
    figures = context.figures
    assert figures["options_added"] == figures["widened_list_size"] - len(instance.flights) > 0
