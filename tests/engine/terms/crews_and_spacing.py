"""Give any instance lonely costs and pairs to keep apart."""

from dataclasses import replace

import numpy as np

from atrah.model.crews import Spacing


def with_crews_and_spacing(instance):
    """No crew is at home anywhere, and each flight should leave 90 minutes after the one before."""
    count = len(instance.fleets)
    fleets = replace(
        instance.fleets,
        lonely_cost=300.0 + 50 * np.arange(count),
        crew_rest=np.full(count, 600),
    )
    order = np.argsort(instance.flights.departure)
    pairs = len(order) - 1
    spacing = Spacing(order[:-1], order[1:], np.full(pairs, 90), np.full(pairs, 3.0))
    return replace(instance, fleets=fleets, spacing=spacing)
