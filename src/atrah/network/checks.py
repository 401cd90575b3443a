"""Drop the checks that a rotation does not need."""

import numpy as np

from atrah.kernel import kernel
from atrah.model.clock import DAY
from atrah.model.table import Flags, Ints
from atrah.network.network import Network


def needed_checks(
    network: Network, chosen: Ints, following: Ints, until: Ints, check: Flags, optional: Flags
) -> Flags:
    """The checks that are left when each `optional` one is dropped if the rotation stays valid without it.

    By position among the `chosen` options: the one that follows, and the minutes until it leaves.
    """
    options, fleets = (
        network.options.take(chosen),
        network.fleets.take(network.options.fleet[chosen]),
    )
    allowed = np.stack(
        [
            (fleets.interval_days - options.first_age) * DAY - network.departure[chosen] % DAY,
            fleets.max_block,
            fleets.max_cycles,
        ],
        1,
    )
    used = np.stack([until, options.block, options.cycles], 1)
    dearest_first = np.argsort(-options.check_cost, kind="stable")
    return _drop(
        following,
        used,
        allowed,
        until - options.lands,
        check.copy(),
        dearest_first[optional[dearest_first]],
    )


@kernel
def _drop(
    following: Ints, used: Ints, allowed: Ints, ground: Ints, check: Flags, optional: Ints
) -> Flags:
    """Dropping a check only lengthens routes, so one that is needed when its turn comes stays needed."""
    previous = np.empty_like(following)
    for task in range(len(following)):
        previous[following[task]] = task
    for tried in optional:
        if check[tried]:
            first = tried
            while not check[previous[first]]:
                first = previous[first]
            if previous[first] == tried:
                continue  # the rotation's only check
            task, minutes, block, cycles = first, 0, 0, 0
            while True:
                minutes, block, cycles = (
                    minutes + used[task, 0],
                    block + used[task, 1],
                    cycles + used[task, 2],
                )
                if check[task] and task != tried:
                    break
                task = following[task]
            check[tried] = (
                minutes - ground[task] > allowed[first, 0]
                or block > allowed[first, 1]
                or cycles > allowed[first, 2]
            )
    return check
