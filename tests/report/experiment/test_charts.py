import pytest

from atrah.report.experiment.charts import grid_keys
from atrah.report.experiment.comparison import comparison, read_runs
from atrah.report.experiment.variants import with_scores
from tests.report.experiment.made_up import experiment


def test_every_key_of_the_grid_has_charts_and_gaps_of_zero_a_narrow_axis(tmp_path):
    labels = experiment(tmp_path, {"exact": lambda seed: [(1, 1000)]}, seeds=2, rounds=3)
    runs = read_runs(tmp_path, labels)
    gap, time = grid_keys(with_scores(comparison(runs).assign(case="week"), 99), runs)
    assert gap.x_title == "rounds"
    assert gap.traces[0]["y"] == [0]
    assert time.traces[0]["y"] == [pytest.approx(1)]
    assert max(map(abs, gap.y_axis["range"])) < 2e-4
