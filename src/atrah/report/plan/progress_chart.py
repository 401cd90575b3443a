"""The page's chart of cost and bound over time, as SVG paths in a square of 100 by 100."""

from typing import Any, NamedTuple

_SIDE = 100
_RUN_ENDS_AT = 97
"""A little short of the right edge, so that the last step can be seen."""
_BELOW_THE_CHART = 110
"""Early bounds lie far below the last. They are drawn here, out of sight."""
_MARGIN = 0.15
"""The room above and below the curves, as a share of the costs that they span."""
_MARGIN_IF_FLAT = 1e-4
"""That room if they span nothing, as a share of the cost."""
_SHORTEST_RUN_SECONDS = 1e-3


class ProgressChart(NamedTuple):
    """The costs at the top and at the foot of the chart, and the paths of its two curves."""

    high: float
    low: float
    cost: str
    bound: str


def progress_chart(summary: dict[str, Any]) -> ProgressChart | None:
    """Chart a run's progress from its first complete plan. Gives None if it had none."""
    plans = [point for point in summary["trace"] if point["cost"] is not None]
    if summary["cost"] is None or not plans:
        return None
    first_plan = plans[0]
    lows = (summary["cost"], first_plan["bound"], summary["lower_bound"])
    lowest = min(value for value in lows if value is not None)
    highest = first_plan["cost"]
    margin = _MARGIN * (highest - lowest) or _MARGIN_IF_FLAT * abs(summary["cost"]) or 1
    high = highest + margin
    low = lowest - margin
    return ProgressChart(
        high=high,
        low=low,
        cost=_step_path(summary, "cost", high, low),
        bound=_step_path(summary, "bound", high, low),
    )


def _step_path(summary: dict[str, Any], curve: str, high: float, low: float) -> str:
    run_seconds = max(summary["seconds"], _SHORTEST_RUN_SECONDS)
    path: list[str] = []
    for point in summary["trace"]:
        if point[curve] is None:
            continue
        x = _RUN_ENDS_AT * point["seconds"] / run_seconds
        y = min(_SIDE * (high - point[curve]) / (high - low), _BELOW_THE_CHART)
        if not path:
            path.append(f"M{x:.2f} {y:.2f}")
        path.append(f"H{x:.2f}V{y:.2f}")
    if path:
        path.append(f"H{_SIDE}")
    return "".join(path)
