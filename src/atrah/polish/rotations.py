"""Join each fleet's rotations, so that every aircraft does all its work in turn."""

import numpy as np

from atrah.engine.budget import Budget
from atrah.model.table import Ints
from atrah.network.chains import chains
from atrah.polish import moves
from atrah.polish.moves import State

_STIRRINGS, _SWEEPS = 8, 5
_MOST_FLIGHTS = 400
"""Of one rotation, from which joins are looked for at first. More find cheaper ones, and take longer."""


def rotations(state: State) -> Ints:
    """A number for each row."""
    return chains(state.flights["next"].astype(np.int64))[0]


def join_rotations(state: State, budget: Budget, rng: np.random.Generator) -> None:
    """Where limits on routes stand in the way, the rotations are stirred and tried again. The fewest are kept."""
    fewest, back_to_fewest = np.inf, state.saved()
    for _ in range(_STIRRINGS):
        blocked = _join_all(state, budget, rng)
        if (count := rotations(state).max(initial=0)) < fewest:
            fewest, back_to_fewest = count, state.saved()
        if not len(blocked) or budget.spent:
            break
        moves.anneal(
            state, blocked, np.full(_SWEEPS, 1.0 + state.kept_worth), int(rng.integers(2**31))
        )
    back_to_fewest()


def _join_all(state: State, budget: Budget, rng: np.random.Generator) -> Ints:
    """The smallest first, each by the swap that harms the other aims least. Gives the rows whose swaps failed."""
    is_stuck, blocked = np.zeros(len(state.flights), dtype=bool), [np.zeros(0, dtype=np.int64)]
    while not budget.spent:
        rotation, fleet = rotations(state), state.flights["fleet"]
        size, first = np.bincount(rotation), np.unique(rotation, return_index=True)[1]
        may_join = (np.bincount(fleet[first])[fleet[first]] > 1) & (
            np.bincount(rotation, ~is_stuck) > 0
        )
        if not may_join.any():
            break
        own = rng.permutation(
            np.flatnonzero(rotation == np.argmin(np.where(may_join, size, np.inf)))
        )
        for among in np.split(own, [_MOST_FLIGHTS]):
            if any(
                moves.swap(state, one, other)
                for _, one, other in moves.joining_swaps(state, rotation, among)
            ):
                break
        else:
            is_stuck[own] = True
            blocked.append(own[: len(own) * bool(moves.joining_swaps(state, rotation, own))])
    return np.concatenate(blocked)
