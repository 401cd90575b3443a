"""The delays that a plan is polished for."""

from typing import NamedTuple

import numpy as np

from atrah.model.delay import own_delays
from atrah.model.instance import Instance
from atrah.model.table import Floats
from atrah.polish.parameters import PARAMETERS


class Scenarios(NamedTuple):
    """The known delays of each flight, and the risk that it has those of any other."""

    own_delay: Floats
    """By flight and scenario, the minutes by which it lands late of its own accord."""
    weight: float
    """What a minute of delay in one scenario counts."""
    risk: Floats
    """By the minutes of slack between them, what any flight is expected to pass to a later one."""

    @classmethod
    def none(cls) -> "Scenarios":
        """Make the scenarios of a polish for which delay is no aim."""
        return cls(own_delay=np.zeros((0, 0)), weight=0.0, risk=np.zeros(1))

    @classmethod
    def of(cls, instance: Instance, caution: float, rng: np.random.Generator) -> "Scenarios":
        """Sample an instance's scenarios, and give the risk the weight of `caution`.

        Which flight a bad day hit was partly chance, so a plan should not fit those days alone.
        """
        own_delay = own_delays(instance, instance.delays)
        minutes, counts = np.unique(own_delay.round().clip(0), return_counts=True)
        slack = np.arange(PARAMETERS.most_slack)[:, None]
        risk = np.maximum(minutes - slack, 0) @ counts / own_delay.size
        sample = np.sort(rng.permutation(own_delay.shape[1])[: PARAMETERS.most_scenarios])
        return cls(
            own_delay=own_delay[:, sample], weight=(1 - caution) / len(sample), risk=caution * risk
        )
