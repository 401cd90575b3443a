"""Experiments whose runs' summaries are made up, so that nothing need be solved."""

import json

from atrah.report.experiment.comparison import Labels

BOUND = 1000


def experiment(folder, variants, seeds, **swept):
    """Write the runs' summaries, and give their labels.

    Each variant is a function from a seed to its plans, as (seconds, cost).
    """
    labels = []
    for variant, plans in variants.items():
        for seed in range(seeds):
            run = str(len(labels))
            labels.append(Labels(run, "week", variant, swept))
            (folder / run).mkdir()
            (folder / run / "summary.json").write_text(json.dumps(_summary(plans(seed), seed)))
    return labels


def _summary(plans, seed):
    trace = [{"seconds": seconds, "cost": cost, "bound": BOUND} for seconds, cost in plans]
    return {
        "status": "feasible" if trace else "incomplete",
        "cost": trace[-1]["cost"] if trace else None,
        "lower_bound": BOUND,
        "seconds": 10,
        "trace": trace,
        "peak_megabytes": 1,
        "cut_short": False,
        "uncovered_flights": 0,
        "stages": {"network": {"key": "a", "seconds": 1}},
        "settings": {"strategy": "guided", "seed": seed, "gap": 0.001, "time_limit": 99},
    }
