"""The table of variants, for a terminal, a page, a paper and a program."""

from pathlib import Path

import pandas as pd
from tabulate import tabulate

from atrah.io.formats.atomic import write_text
from atrah.io.formats.write import csv_text
from atrah.report.experiment.comparison import FORMAT_VERSION
from atrah.report.experiment.variant_markup import latex_table, markdown_table, on_one_line
from atrah.report.experiment.variants import FEWEST_PAIRS, MEASURES
from atrah.report.page import shown

_MOST_VERDICTS_SHOWN = 10


def in_words(variants: pd.DataFrame) -> list[list[str]]:
    """The headings, and then the rows."""
    rows = [["Variant", "Solved", *(measure.title for measure in MEASURES.values())]]
    for row in variants.to_dict("records"):
        cells = [row["variant"], f"{row['solved']} of {row['runs']}"]
        for name, measure in MEASURES.items():
            mean, low, high = (
                shown(row[name + end], measure.form) for end in ("", "_low", "_high")
            )
            cells.append(f"{mean} [{low}, {high}]" if low else mean or "-")
        rows.append(cells)
    return rows


def verdicts(pairs: pd.DataFrame) -> list[str]:
    """A sentence for each pair of variants."""
    if len(pairs) and pairs["pairs"].max() < FEWEST_PAIRS:
        return [
            f"There are too few runs to tell the variants apart: that takes {FEWEST_PAIRS} weeks or seeds."
        ]
    sentences = []
    for (one, other), tests in pairs.groupby(["one", "other"], sort=False):
        parts = [
            f"{MEASURES[test['measure']].title.lower()}: "
            + (f"{test['better']} is better" if test["better"] else "no more than noise")
            + f" (p = {test['p_value']:.2g})"
            for test in tests.to_dict("records")
        ]
        count = tests["pairs"].min()
        too_few = f"too few runs to tell; it takes {FEWEST_PAIRS} pairs"
        sentences.append(
            f"{one} against {other}, {count} pairs: {too_few if count < FEWEST_PAIRS else '; '.join(parts)}."
        )
    return sentences


def as_text(variants: pd.DataFrame, pairs: pd.DataFrame) -> str:
    rows = [list(map(on_one_line, row)) for row in in_words(variants)]
    table = tabulate(rows, headers="firstrow", tablefmt="simple", disable_numparse=True)
    return "\n".join([table, *map(on_one_line, verdicts(pairs)[:_MOST_VERDICTS_SHOWN])])


def write_tables(variants: pd.DataFrame, pairs: pd.DataFrame, folder: Path) -> list[Path]:
    rows = in_words(variants)
    texts = {
        "variants.csv": csv_text(dict(variants.assign(format_version=FORMAT_VERSION).items())),
        "pairs.csv": csv_text(dict(pairs.assign(format_version=FORMAT_VERSION).items())),
        "variants.md": markdown_table(rows),
        "variants.tex": latex_table(rows),
    }
    for name, text in texts.items():
        write_text(folder / name, text)
    return [folder / name for name in texts]
