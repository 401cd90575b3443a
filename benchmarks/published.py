"""The runs behind docs/performance.md."""

import argparse
import subprocess
from pathlib import Path

from measure import ATRAH, Case, report


def thesis(weeks: Path) -> list[Case]:
    small = [Case(weeks / f"small-{n}", strategy, 0, 600) for n in (2, 3, 7) for strategy in ("compact", "direct")]
    greedy = [Case(weeks / name, "greedy", 0.001, 600, workflow=True) for name in ("twin", "hawaiian", "alaska")]
    enrichment = Case(weeks / "twin", "enrichment", 0.001, 600, workflow=True)
    return [*small, Case(weeks / "twin", "direct", 0.001, 600), *greedy, enrichment]


def guided(weeks: Path) -> list[Case]:
    targets = [("twin", 0.0002, 30), ("twin", 0.001, 10), ("hawaiian", 0, 3), ("alaska", 0.0002, 10)]
    targets += [("france", 0.001, 120), ("major", 0.002, 180), ("southwest", 0.002, 300)]
    return [Case(weeks / name, "guided", gap, seconds) for name, gap, seconds in targets]


def scaling(weeks: Path) -> list[Case]:
    """Generated weeks of 1, 3 and 10 times the size of `twin`. They are written into the folder."""
    folders = {weeks / f"generated-x{times}": 1216 * times for times in (1, 3, 10)}
    for folder, flights in folders.items():
        if not folder.exists():
            command = [*ATRAH, "generate", "--out", folder, "--flights", str(flights), "--fleets", "9"]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return [Case(folder, "guided", 0.001, 300) for folder in folders]


def limits(weeks: Path) -> list[Case]:
    others = [Case(weeks / "twin-limits", strategy, 0.001, 900) for strategy in ("direct", "greedy")]
    return [Case(weeks / "twin-limits", "guided", 0.0025, 300), *others]


TABLES = {"limits": limits, "thesis": thesis, "guided": guided, "scaling": scaling}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("weeks", type=Path, help="the folder of benchmark instances")
    parser.add_argument("--judge", type=Path, help="an outside script that must accept every plan")
    arguments = parser.parse_args()
    cases = TABLES[arguments.table](arguments.weeks)
    report((case for case in cases if case.instance.is_dir()), arguments.judge)
