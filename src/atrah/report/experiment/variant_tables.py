"""Lay out the table of variants for a terminal, a page, a paper and a program."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

from atrah.io.formats.atomic import write_text
from atrah.io.formats.write import csv_text
from atrah.report.experiment.comparison import FORMAT_VERSION
from atrah.report.experiment.variant_markup import latex_table, markdown_table, without_breaks
from atrah.report.experiment.variants import FEWEST_PAIRS, MEASURES
from atrah.report.page import shown

_MOST_VERDICTS_IN_A_TERMINAL = 10


def in_words(variants: pd.DataFrame) -> list[list[str]]:
    """Turn the table of variants into rows of texts, of which the first holds the headings."""
    gap_title, *other_titles = [measure.title for measure in MEASURES.values()]
    rows = [["Variant", "Solved", gap_title, "In money", *other_titles]]
    for variant in variants.to_dict("records"):
        solved = f"{variant['solved']} of {variant['runs']}"
        gap, *other_means = [_mean_with_interval(variant, name) for name in MEASURES]
        gap_in_money = shown(variant["absolute_gap"]) or "-"
        rows.append([variant["variant"], solved, gap, gap_in_money, *other_means])
    return rows


def _mean_with_interval(variant: Mapping[Any, Any], name: str) -> str:
    spec = MEASURES[name].spec
    mean = shown(variant[name], spec)
    low = shown(variant[f"{name}_low"], spec)
    high = shown(variant[f"{name}_high"], spec)
    if low:
        return f"{mean} [{low}, {high}]"
    return mean or "-"


def verdicts(pairs: pd.DataFrame) -> list[str]:
    """Give a sentence for each pair of variants that was tested."""
    if len(pairs) and pairs["pairs"].max() < FEWEST_PAIRS:
        needed = f"that takes {FEWEST_PAIRS} weeks or seeds"
        return [f"There are too few runs to tell the variants apart: {needed}."]
    sentences = []
    for (one, other), tests in pairs.groupby(["one", "other"], sort=False):
        count = tests["pairs"].min()
        if count < FEWEST_PAIRS:
            verdict = f"too few runs to tell; it takes {FEWEST_PAIRS} pairs"
        else:
            verdict = "; ".join(_test_in_words(test) for test in tests.to_dict("records"))
        sentences.append(f"{one} against {other}, {count} pairs: {verdict}.")
    return sentences


def _test_in_words(test: Mapping[Any, Any]) -> str:
    measure = MEASURES[test["measure"]].title.lower()
    finding = f"{test['better']} is better" if test["better"] else "no more than noise"
    return f"{measure}: {finding} (p = {test['p_value']:.2g})"


def as_text(variants: pd.DataFrame, pairs: pd.DataFrame) -> str:
    """Lay out the table of variants and the first verdicts for a terminal."""
    rows = [[without_breaks(cell) for cell in row] for row in in_words(variants)]
    table = tabulate(rows, headers="firstrow", tablefmt="simple", disable_numparse=True)
    sentences = verdicts(pairs)[:_MOST_VERDICTS_IN_A_TERMINAL]
    return "\n".join([table, *map(without_breaks, sentences)])


def write_tables(variants: pd.DataFrame, pairs: pd.DataFrame, folder: Path) -> list[Path]:
    """Write the variants as CSV, Markdown and LaTeX, and the tests as CSV. Gives the files."""
    rows = in_words(variants)
    texts = {
        "variants.csv": _versioned_csv(variants),
        "pairs.csv": _versioned_csv(pairs),
        "variants.md": markdown_table(rows),
        "variants.tex": latex_table(rows),
    }
    for name, text in texts.items():
        write_text(folder / name, text)
    return [folder / name for name in texts]


def _versioned_csv(table: pd.DataFrame) -> str:
    return csv_text(dict(table.assign(format_version=FORMAT_VERSION).items()))
