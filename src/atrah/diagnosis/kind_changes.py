"""Apply what-ifs to the length and the limits of each kind of check."""

from dataclasses import replace

import numpy as np

from atrah.diagnosis.reviser import BadChangeError, Reviser
from atrah.diagnosis.what_if import WhatIf
from atrah.model.check_kinds import OWN, CheckKinds, called
from atrah.model.clock import LONGEST_INTERVAL_DAYS, LONGEST_PROGRAMME_INTERVAL_DAYS
from atrah.model.instance import Fleets, Instance


def with_changed_kinds(instance: Instance, changes: WhatIf) -> Instance:
    """Revise the fleets' own checks and the further kinds, which must keep their order."""
    own = instance.programme.kinds(np.arange(len(instance.fleets)), OWN)
    before = own.append(instance.further_checks)
    kinds = _revised(before, instance.fleets, changes)
    _require_intervals(kinds, instance.fleets)
    _require_same_order(before, kinds, instance.fleets, changes)
    own = kinds.take(kinds.name == "")
    fleets = replace(
        instance.fleets,
        check=own.minutes,
        interval_days=own.interval_days,
        max_block_hours=own.max_block_hours,
        max_cycles=own.max_cycles,
    )
    return replace(instance, fleets=fleets, further_checks=kinds.take(kinds.name != ""))


def _revised(kinds: CheckKinds, fleets: Fleets, changes: WhatIf) -> CheckKinds:
    revised = Reviser.by_kind(changes, fleets.name[kinds.fleet], kinds.name).revised
    longest = np.where(kinds.name == "", LONGEST_INTERVAL_DAYS, LONGEST_PROGRAMME_INTERVAL_DAYS)
    return replace(
        kinds,
        interval_days=revised("check_interval_days", kinds.interval_days, longest),
        minutes=revised("check_minutes", kinds.minutes),
        max_block_hours=revised("max_block_hours", kinds.max_block_hours),
        max_cycles=revised("max_cycles", kinds.max_cycles),
    )


def _require_intervals(kinds: CheckKinds, fleets: Fleets) -> None:
    """Only a fleet with one kind of check, and no other limit on it, can do without."""
    is_limited = np.isfinite(kinds.max_block_hours) | np.isfinite(kinds.max_cycles)
    has_several_kinds = np.bincount(kinds.fleet)[kinds.fleet] > 1
    for row in np.flatnonzero(np.isinf(kinds.interval_days)).tolist():
        fleet = fleets.name[kinds.fleet[row]]
        if has_several_kinds[row]:
            cause = f"{fleet} has several kinds of check, so its {_called(kinds, row)} needs one"
            raise BadChangeError("what_if.set.check_interval_days", cause)
        if is_limited[row]:
            cause = f"{fleet} would have a limit between checks, and no check_interval_days"
            raise BadChangeError("what_if.set", cause)


def _require_same_order(
    before: CheckKinds, kinds: CheckKinds, fleets: Fleets, changes: WhatIf
) -> None:
    """In another order, a short check would silently come to stand for a long one."""
    kinds = kinds.take(np.lexsort((before.interval_days, before.fleet)))
    is_same_fleet = kinds.fleet[:-1] == kinds.fleet[1:]
    is_out_of_order = is_same_fleet & (kinds.interval_days[:-1] >= kinds.interval_days[1:])
    if not is_out_of_order.any():
        return
    lower = int(is_out_of_order.argmax())
    higher = lower + 1
    cause = (
        f"{fleets.name[kinds.fleet[lower]]} would have {kinds.interval_days[lower]:g} days for its "
        f"{_called(kinds, lower)} and {kinds.interval_days[higher]:g} for its "
        f"{_called(kinds, higher)}, which stands for it and so needs more"
    )
    verb = "add" if changes.add.check_interval_days else "set"
    raise BadChangeError(f"what_if.{verb}.check_interval_days", cause)


def _called(kinds: CheckKinds, row: int) -> str:
    return called(kinds.name[row] or "own")
