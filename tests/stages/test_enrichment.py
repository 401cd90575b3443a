import numpy as np

from tests.stages.calls import stage_figures
from tests.weeks import EXAMPLE


def test_enrichment_goes_deeper_until_all_is_covered():
    stages = stage_figures(EXAMPLE, strategy="enrichment")
    left_by_runs = [stages[f"greedy_run_{number}"]["uncovered_flights"] for number in (1, 2, 3)]
    assert stages["best_run"]["uncovered_flights"] == min(left_by_runs) > 0

    depths = [
        figures
        for label, figures in stages.items()
        if label.startswith("enrich_") and "list_size" in figures
    ]
    *earlier, last = depths
    assert all(depth["uncovered_flights"] > 0 for depth in earlier)
    assert last["uncovered_flights"] == 0
    assert (np.diff([depth["list_size"] for depth in depths]) > 0).all()
    assert not stages["complete"]["needed"]


def test_enrichment_that_reaches_too_little_still_ends_in_a_plan():
    stages = stage_figures(
        EXAMPLE, strategy="enrichment", enrichment={"last_depth": 1, "longest_wait_minutes": 0}
    )
    assert stages["complete"]["needed"]
    assert "cost" in stages["complete"]
