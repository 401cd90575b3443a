"""What the polish did, in words and as a table."""

from typing import Any

import numpy as np

from atrah.model.delay import delay_score, flown_legs
from atrah.report.plan.view import Columns, PlanView

_WORST = 10


def polish_in_words(report: dict[str, Any]) -> list[str]:
    lines = [
        f"{words}: {own['after']:,.0f} minutes, from {own['before']:,.0f}; {own['late_share']:.1%} of flights are late"
        for key, words in (
            ("inherited_delay", "Inherited delay"),
            ("later_inherited_delay", "On later days"),
        )
        if (own := report.get(key))
    ]
    if fleets := report.get("rotations"):
        several = [
            f"{fleet} flies {own['rotations']}"
            + f", in {own['networks']} networks that share no station" * (own["networks"] > 1)
            for fleet, own in fleets.items()
            if own["rotations"] > 1
        ]
        lines.append(
            f"One rotation for each fleet was not found: {'; '.join(several)}"
            if several
            else "Each fleet flies one rotation"
        )
    if same := report.get("kept"):
        tails = f", and {same['tails']:,} of {same['of_flights']:,} flights their tail" * bool(
            same["of_flights"]
        )
        lines.append(
            f"{same['connections']:,} of {same['of_connections']:,} connections are kept{tails}"
        )
    return lines


def worst_connections(view: PlanView) -> Columns:
    """Those that pass on most delay."""
    instance, flights = view.instance, view.instance.flights
    if not len(instance.delays) or view.outcome.cost is None:
        return {}
    score = delay_score(instance, flown_legs(instance, view.outcome.plan), instance.delays)
    worst = np.argsort(-score.passed_on, kind="stable")[
        : min(_WORST, np.count_nonzero(score.passed_on))
    ]
    return {
        "flight": flights.name[worst],
        "next_flight": flights.name[score.following[worst]],
        "station": instance.stations.name[flights.destination[worst]],
        "slack": score.slack[worst],
        "passed_on": score.passed_on[worst],
    }
