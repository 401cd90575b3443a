"""Work out what an experiment's runs say of its variants, and how sure that is.

The table of runs has two columns here besides those of `comparison.csv`: the `method` that a run
uses, and the `case` that it solves.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from atrah.model.table import Floats

LEVEL = 0.05
"""The level of significance, for tests and for intervals."""
FEWEST_PAIRS = 6
"""With fewer pairs of runs, even a variant that wins every time could be lucky at that level."""
_RESAMPLES = 2000
_MOST_FOR_ALL_PAIRS = 8
"""With more variants than this, each is compared with the best alone."""
_SIGNIFICANT_DECIMALS = 9
"""Differences beyond these decimals are rounding errors, and count as ties."""
_PAIR_COLUMNS = ["one", "other", "measure", "pairs", "p_value", "verdict", "better"]


class Measure(NamedTuple):
    """A figure by which runs are compared. Lower is better."""

    title: str
    shift: float
    """The shift of the geometric mean. Differences far below it hardly count."""
    spec: str
    """The format in which it is shown."""

    def logs(self, values: Any) -> Floats:
        """Put values on the scale on which they are averaged and compared."""
        return np.asarray(np.log1p(np.asarray(values, dtype=float) / self.shift))

    def mean(self, values: "pd.Series[float]") -> float:
        """Give the shifted geometric mean of the values that are known, or NaN if none is."""
        logs = self.logs(values.dropna())
        return float(self.shift * np.expm1(logs.mean())) if len(logs) else np.nan

    def interval(self, values: "pd.Series[float]") -> tuple[float, float]:
        """Give a bootstrap interval for the mean. Its ends are NaN with fewer than two values."""
        logs = self.logs(values.dropna())
        if len(logs) < 2:
            return np.nan, np.nan
        rng = np.random.default_rng(0)
        means = [rng.choice(logs, len(logs)).mean() for _ in range(_RESAMPLES)]
        low, high = self.shift * np.expm1(np.quantile(means, [LEVEL / 2, 1 - LEVEL / 2]))
        return float(low), float(high)


MEASURES = {
    "gap": Measure(title="Gap", shift=1e-4, spec=".3%"),
    "seconds_to_gap": Measure(title="Seconds to the gap", shift=1.0, spec=".2f"),
    "primal_integral": Measure(title="Primal integral", shift=1.0, spec=".2f"),
}


def with_scores(runs: pd.DataFrame, longest: float) -> pd.DataFrame:
    """Add a column of scores for each measure, in which a failure counts too.

    A run with no plan has a gap of 100%, and one that never got to the gap takes the `longest`
    seconds allowed. A case that is proven infeasible for every variant says nothing of them, and
    has no scores.
    """
    is_infeasible = runs["status"].eq("infeasible").groupby(runs["problem"]).transform("any")
    is_scored = ~is_infeasible.groupby(runs["case"]).transform("all")
    return runs.assign(
        gap_score=runs["gap_to_best_bound"].clip(0, 1).fillna(1).where(is_scored),
        seconds_to_gap_score=runs["seconds_to_gap"].fillna(longest).where(is_scored),
        primal_integral_score=runs["primal_integral"].where(is_scored),
    )


def by_variant(runs: pd.DataFrame) -> pd.DataFrame:
    """Sum up the scored runs of each method.

    The best comes first: by the share of runs solved, then the time to the gap, then the gap.
    """
    rows = [_variant_row(str(method), its_runs) for method, its_runs in runs.groupby("method")]
    rows.sort(key=lambda row: (-row["solved"] / row["runs"], row["seconds_to_gap"], row["gap"]))
    return pd.DataFrame(rows)


def _variant_row(method: str, runs: pd.DataFrame) -> dict[str, Any]:
    row = {
        "variant": method,
        "runs": len(runs),
        "solved": runs["cost"].count(),
        "within_gap": runs["seconds_to_gap"].count(),
    }
    for name, measure in MEASURES.items():
        scores = runs[f"{name}_score"]
        row[name] = measure.mean(scores)
        row[f"{name}_low"], row[f"{name}_high"] = measure.interval(scores)
    row["absolute_gap"] = runs["absolute_gap_to_best_bound"].mean()
    return row


def paired(runs: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """Test pairs of methods for a difference in each measure. The best method is given first.

    This is Wilcoxon's signed-rank test over the same cases and seeds, with Holm's correction for
    the number of pairs.
    """
    rows = [row for name in MEASURES for row in _tests_of_measure(runs, methods, name)]
    return pd.DataFrame(rows, columns=_PAIR_COLUMNS)


def _tests_of_measure(
    runs: pd.DataFrame, methods: list[str], name: str
) -> Iterator[dict[str, Any]]:
    scores = runs.pivot_table(values=f"{name}_score", index=["case", "seed"], columns="method")
    scores = scores.reindex(columns=methods)
    pairs = _pairs_to_test(methods)
    samples = [_differences(scores, one, other, MEASURES[name]) for one, other in pairs]
    p_values = _holm_corrected(np.array([_wilcoxon_p_value(sample) for sample in samples]))
    for (one, other), differences, p_value in zip(pairs, samples, p_values, strict=True):
        verdict = _verdict(len(differences), p_value)
        winner = other if _signed_rank_sum(differences) > 0 else one
        yield {
            "one": one,
            "other": other,
            "measure": name,
            "pairs": len(differences),
            "p_value": p_value,
            "verdict": verdict,
            "better": winner if verdict == "differ" else "",
        }


def _pairs_to_test(methods: list[str]) -> list[tuple[str, str]]:
    if len(methods) <= _MOST_FOR_ALL_PAIRS:
        return list(combinations(methods, 2))
    best, *others = methods
    return [(best, other) for other in others]


def _differences(scores: pd.DataFrame, one: str, other: str, measure: Measure) -> Floats:
    """By how much `one` is worse than `other`, for each case and seed that both have."""
    shared = scores[[one, other]].dropna()
    differences = measure.logs(shared[one]) - measure.logs(shared[other])
    return differences.round(_SIGNIFICANT_DECIMALS)


def _signed_rank_sum(differences: Floats) -> float:
    without_ties = differences[differences != 0]
    ranks = pd.Series(np.abs(without_ties)).rank()
    return float((np.sign(without_ties) * ranks).sum())


def _verdict(pair_count: int, p_value: float) -> str:
    if pair_count < FEWEST_PAIRS:
        return "too few runs"
    return "noise" if p_value >= LEVEL else "differ"


def _wilcoxon_p_value(differences: Floats) -> float:
    if len(differences) < FEWEST_PAIRS:
        return np.nan
    if not differences.any():
        return 1.0
    from scipy.stats import wilcoxon  # half a second that a small experiment need not wait for

    return float(wilcoxon(differences[differences != 0]).pvalue)


def _holm_corrected(p_values: Floats) -> Floats:
    """Correct for the number of tests. A NaN stands for no test, and stays."""
    test_count = np.count_nonzero(~np.isnan(p_values))
    smallest_first = np.argsort(p_values)
    factors = test_count - np.arange(len(p_values))
    corrected = np.empty(len(p_values))
    corrected[smallest_first] = np.maximum.accumulate(p_values[smallest_first] * factors)
    return corrected.clip(max=1)
