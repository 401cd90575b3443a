"""Tell what the polish did, in words and as a table."""

from typing import Any

import numpy as np

from atrah.model.delay import delay_score, flown_legs
from atrah.report.plan.columns import Columns
from atrah.report.plan.view import PlanView

_MOST_CONNECTIONS_LISTED = 10
_DELAY_TITLES = {"inherited_delay": "Inherited delay", "later_inherited_delay": "On later days"}


def polish_in_words(report: dict[str, Any]) -> list[str]:
    """Give a sentence for each aim in the polish's report, with no full stop."""
    sentences = []
    for key, title in _DELAY_TITLES.items():
        if delay := report.get(key):
            sentences.append(_delay_in_words(title, delay))
    if rotations := report.get("rotations"):
        sentences.append(_rotations_in_words(rotations))
    if kept := report.get("kept"):
        sentences.append(_stability_in_words(kept))
    return sentences


def _delay_in_words(title: str, delay: dict[str, float]) -> str:
    return (
        f"{title}: {delay['after']:,.0f} minutes, from {delay['before']:,.0f}; "
        f"{delay['late_share']:.1%} of flights are late"
    )


def _rotations_in_words(counts_by_fleet: dict[str, dict[str, int]]) -> str:
    split_fleets = []
    for fleet, counts in counts_by_fleet.items():
        if counts["rotations"] > 1:
            text = f"{fleet} flies {counts['rotations']}"
            if counts["networks"] > 1:
                text += f", in {counts['networks']} networks that share no station"
            split_fleets.append(text)
    if split_fleets:
        return f"One rotation for each fleet was not found: {'; '.join(split_fleets)}"
    return "Each fleet flies one rotation"


def _stability_in_words(kept: dict[str, int]) -> str:
    text = f"{kept['connections']:,} of {kept['of_connections']:,} connections are kept"
    if kept["of_flights"]:
        text += f", and {kept['tails']:,} of {kept['of_flights']:,} flights their tail"
    return text


def worst_connections(view: PlanView) -> Columns:
    """List the connections that pass on most delay. It takes delays and a complete plan."""
    instance = view.instance
    if not len(instance.delays) or view.outcome.cost is None:
        return {}
    score = delay_score(instance, flown_legs(instance, view.outcome.plan), instance.delays)
    count = min(_MOST_CONNECTIONS_LISTED, np.count_nonzero(score.passed_on))
    worst = np.argsort(-score.passed_on, kind="stable")[:count]
    flights = instance.flights
    return {
        "flight": flights.name[worst],
        "next_flight": flights.name[score.following[worst]],
        "station": instance.stations.name[flights.destination[worst]],
        "slack": score.slack[worst],
        "passed_on": score.passed_on[worst],
    }
