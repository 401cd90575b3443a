"""Tell the terminal now and then how a run is doing: time, stage, best cost and bound."""

import math
import sys

from atrah.engine.problem import Incumbent

_SECONDS_BETWEEN_NEWS = 1.0
_SECONDS_BETWEEN_REPEATS = 15.0


class Progress:
    """Writes to standard error, so that standard output holds only the result."""

    def __init__(self) -> None:
        self._last_message = ""
        self._last_shown_at = -math.inf

    def say(self, *messages: str) -> None:
        """Print messages at once, one below the other."""
        print(*messages, sep="\n", file=sys.stderr, flush=True)

    def show(self, seconds: float, stage: str, best: Incumbent | None) -> None:
        """Print the state of a run after so many seconds, unless the last was only just shown."""
        state = _state_in_words(best) if best else ""
        message = f"{stage:<28}{state}".rstrip()
        is_news = message != self._last_message
        pause = _SECONDS_BETWEEN_NEWS if is_news else _SECONDS_BETWEEN_REPEATS
        if seconds - self._last_shown_at >= pause:
            self._last_message = message
            self._last_shown_at = seconds
            self.say(f"{seconds:7.1f} s  {message}")


def _state_in_words(best: Incumbent) -> str:
    cost = best.value
    bound = best.bound
    parts = [_plan_in_words(best)]
    if math.isfinite(bound):
        parts.append(f"bound {bound:,.0f}")
        if math.isfinite(cost):
            parts.append(_gap_in_words(cost, bound))
    return "  ".join(parts)


def _gap_in_words(cost: float, bound: float) -> str:
    gap = max(cost - bound, 0)
    if cost == 0:
        return f"gap {gap:,.0f}"
    return f"gap {gap / abs(cost):.3%} ({gap:,.0f})"


def _plan_in_words(best: Incumbent) -> str:
    routing = best.routing
    if not routing.uncovered:
        return f"cost {best.value:,.0f}"
    if routing.uncovered == routing.needed.sum():
        return "no plan yet"
    return f"{routing.uncovered:,} flights uncovered"
