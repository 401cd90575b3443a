"""A line now and then: stage, best cost, bound and time."""

import math
import sys

from atrah.engine.problem import Incumbent

_SHORTEST_PAUSE, _LONGEST_PAUSE = 1.0, 15.0


class Progress:
    def __init__(self) -> None:
        self._shown, self._shown_at = "", -math.inf

    def say(self, *lines: str) -> None:
        print(*lines, sep="\n", file=sys.stderr, flush=True)

    def show(self, seconds: float, stage: str, best: Incumbent | None) -> None:
        line, pause = (
            f"{stage:<28}{_state(best) if best else ''}".rstrip(),
            seconds - self._shown_at,
        )
        if pause >= (_LONGEST_PAUSE if line == self._shown else _SHORTEST_PAUSE):
            self._shown, self._shown_at = line, seconds
            self.say(f"{seconds:7.1f} s  {line}")


def _state(best: Incumbent) -> str:
    cost, bound = best.value, best.bound
    missing = best.routing.uncovered
    partial = (
        "no plan yet" if missing == best.routing.needed.sum() else f"{missing:,} flights uncovered"
    )
    parts = [partial if missing else f"cost {cost:,.0f}"]
    if math.isfinite(bound):
        parts.append(f"bound {bound:,.0f}")
        if math.isfinite(cost) and cost:
            parts.append(f"gap {max(cost - bound, 0) / abs(cost):.3%}")
    return "  ".join(parts)
