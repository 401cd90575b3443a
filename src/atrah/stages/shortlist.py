"""The options that the flat LP ranks best, to which the search of `guided` often keeps."""

import numpy as np

from atrah.engine.problem import Problem
from atrah.model.table import Flags, totals
from atrah.network.network import Network
from atrah.section import Section
from atrah.stages.bound import Ranking
from atrah.stages.lists import OptionList, list_size
from atrah.stages.step import Context

_LEAST_VALUE = 1e-3
"""An option with less in the LP's solution is unused, as far as an inexact LP can tell."""
_LEAST_SHARE_OF_A_TIME = 0.02
"""The share of a task that the LP must fly at a departure time, for that time to be listed."""


class Shortlist(Section):
    """The size of the shortlist, as the run's `guided` settings give it."""

    list_regret: float
    list_options: float


def shortlist(
    context: Context, settings: Shortlist, network: Network, ranking: Ranking
) -> OptionList:
    """List the options that the flat LP uses, or nearly would."""
    regret = ranking.options.regret
    most_regret = settings.list_regret * Problem(network).cost_scale
    most_options = int(settings.list_options * len(network.tasks))
    if most_options < len(regret):
        most_regret = min(most_regret, np.sort(regret)[most_options])
    listed = (regret <= most_regret) | (ranking.options.value > _LEAST_VALUE)
    listed &= _at_times_in_use(network, ranking)
    listed = np.isin(network.choice, network.choice[listed])  # with the copies left to the router
    context.figures.update(list_size=list_size(network, listed))
    return OptionList.of(network, listed)


def _at_times_in_use(network: Network, ranking: Ranking) -> Flags:
    """Find the options that leave when the LP lets their task leave, on whatever fleet.

    Most shifts cost next to nothing and gain nothing, so their regrets cannot rule them out.
    """
    value = ranking.options.value
    at_time = totals(network.task_time, value, len(value))[network.task_time]
    of_task = totals(network.options.task, value, len(network.tasks))[network.options.task]
    return np.asarray(at_time >= _LEAST_SHARE_OF_A_TIME * of_task)
