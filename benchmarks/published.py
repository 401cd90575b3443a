"""The runs behind docs/performance.md."""

import argparse
from pathlib import Path

from measure import Case, report


def thesis(weeks: Path) -> list[Case]:
    small = [Case(weeks / f"small-{n}", strategy, 0, 600) for n in (2, 3, 7) for strategy in ("compact", "direct")]
    greedy = [Case(weeks / name, "greedy", 0.001, 600, workflow=True) for name in ("twin", "hawaiian", "alaska")]
    return [*small, Case(weeks / "twin", "direct", 0.001, 600), *greedy]


def guided(weeks: Path) -> list[Case]:
    targets = [("twin", 0.0002, 30), ("twin", 0.001, 10), ("hawaiian", 0, 3), ("alaska", 0.0002, 10)]
    targets += [("france", 0.001, 120), ("major", 0.002, 180), ("southwest", 0.002, 300)]
    return [Case(weeks / name, "guided", gap, seconds) for name, gap, seconds in targets]


TABLES = {"thesis": thesis, "guided": guided}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("weeks", type=Path, help="the folder of benchmark instances")
    parser.add_argument("--judge", type=Path, help="an outside script that must accept every plan")
    arguments = parser.parse_args()
    cases = TABLES[arguments.table](arguments.weeks)
    report((case for case in cases if case.instance.is_dir()), arguments.judge)
