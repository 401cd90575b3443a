"""What an experiment's runs say of its variants, and how sure that is."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from atrah.model.table import Floats

LEVEL = 0.05
FEWEST_PAIRS = 6
"""With fewer, even a variant that wins every time could be lucky at that level."""
_RESAMPLES = 2000
_MOST_FOR_ALL_PAIRS = 8
"""Of more variants, each is compared with the first alone."""


class Measure(NamedTuple):
    title: str
    shift: float
    """Differences far below this hardly count."""
    form: str

    def logs(self, values: Any) -> Floats:
        return np.asarray(np.log1p(np.asarray(values, dtype=float) / self.shift))

    def mean(self, values: Any) -> float:
        """The shifted geometric mean of those that are known."""
        known = self.logs(values.dropna())
        return float(self.shift * np.expm1(known.mean())) if len(known) else np.nan

    def interval(self, values: Any) -> tuple[float, float]:
        """By the bootstrap, over runs."""
        if len(known := self.logs(values.dropna())) < 2:
            return np.nan, np.nan
        rng = np.random.default_rng(0)
        means = [rng.choice(known, len(known)).mean() for _ in range(_RESAMPLES)]
        low, high = self.shift * np.expm1(np.quantile(means, [LEVEL / 2, 1 - LEVEL / 2]))
        return float(low), float(high)


MEASURES = {
    "gap": Measure("Gap", 1e-4, ".3%"),
    "seconds_to_gap": Measure("Seconds to the gap", 1.0, ".2f"),
    "primal_integral": Measure("Primal integral", 1.0, ".2f"),
}


def with_scores(runs: pd.DataFrame, longest: float) -> pd.DataFrame:
    """A run with no plan has a gap of 100%, and one that never got to the gap takes the `longest` time allowed.

    A week that is proven infeasible for every variant says nothing of them, and has no scores.
    """
    is_proven = runs["status"].eq("infeasible").groupby(runs["problem"]).transform("any")
    counts = ~is_proven.groupby(runs["week"]).transform("all")
    scores = {
        "gap": runs["gap_to_best_bound"].clip(0, 1).fillna(1),
        "seconds_to_gap": runs["seconds_to_gap"].fillna(longest),
        "primal_integral": runs["primal_integral"],
    }
    return runs.assign(**{f"{name}_score": score.where(counts) for name, score in scores.items()})


def by_variant(runs: pd.DataFrame) -> pd.DataFrame:
    """The best first: by the share of runs solved, and then by the time to the gap."""
    rows = []
    for method, own in runs.groupby("method"):
        row: dict[str, Any] = {"variant": method, "runs": len(own), "solved": own["cost"].count()}
        row["within_gap"] = own["seconds_to_gap"].count()
        for name, measure in MEASURES.items():
            row[name] = measure.mean(own[f"{name}_score"])
            row[f"{name}_low"], row[f"{name}_high"] = measure.interval(own[f"{name}_score"])
        rows.append(row)
    return pd.DataFrame(
        sorted(
            rows, key=lambda row: (-row["solved"] / row["runs"], row["seconds_to_gap"], row["gap"])
        )
    )


def paired(runs: pd.DataFrame, order: list[str]) -> pd.DataFrame:
    """Wilcoxon's signed-rank test over the same weeks and seeds, with Holm's correction for the number of pairs."""
    pairs = list(
        combinations(order, 2)
        if len(order) <= _MOST_FOR_ALL_PAIRS
        else ((order[0], own) for own in order[1:])
    )
    rows = []
    for name, measure in MEASURES.items():
        scores = runs.pivot_table(f"{name}_score", ["week", "seed"], "method").reindex(
            columns=order
        )
        differences = [
            np.subtract(*measure.logs(scores[list(pair)].dropna()).T).round(9) for pair in pairs
        ]
        for pair, own, chance in zip(
            pairs, differences, _holm(list(map(_chance, differences))), strict=True
        ):
            signed_ranks = np.sign(own) * pd.Series(np.abs(own)).where(own != 0).rank()
            winner = pair[1] if signed_ranks.sum() > 0 else pair[0]
            verdict = (
                "too few runs"
                if len(own) < FEWEST_PAIRS
                else "noise"
                if chance >= LEVEL
                else "differ"
            )
            rows.append(
                [*pair, name, len(own), chance, verdict, winner if verdict == "differ" else ""]
            )
    return pd.DataFrame(
        rows, columns=["one", "other", "measure", "pairs", "p_value", "verdict", "better"]
    )


def _chance(differences: Floats) -> float:
    if len(differences) < FEWEST_PAIRS:
        return np.nan
    from scipy.stats import wilcoxon  # half a second that a small experiment need not wait for

    return float(wilcoxon(differences[differences != 0]).pvalue) if differences.any() else 1.0


def _holm(chances: list[float]) -> Floats:
    """Those that are not numbers were not tested."""
    order, tested = np.argsort(chances), np.count_nonzero(~np.isnan(chances))
    corrected = np.maximum.accumulate(
        np.array(chances)[order] * (tested - np.arange(len(order)))
    ).clip(max=1)
    return np.asarray(corrected[np.argsort(order)])
