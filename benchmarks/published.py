"""The runs behind docs/performance.md."""

import argparse
import subprocess
from pathlib import Path

from measure import ATRAH, Case, report

_HOURS = "what_if.set.max_block_hours.320"


def thesis(weeks: Path) -> list[Case]:
    small = [
        Case(weeks / f"small-{n}", strategy, 0, 600)
        for n in (2, 3, 7)
        for strategy in ("compact", "direct")
    ]
    greedy = [
        Case(weeks / name, "greedy", 0.001, 600, workflow=True)
        for name in ("twin", "hawaiian", "alaska")
    ]
    enrichment = Case(weeks / "twin", "enrichment", 0.001, 600, workflow=True)
    direct = [Case(weeks / name, "direct", 0.001, 600) for name in ("twin", "twin-limits")]
    return [*small, *direct, *greedy, enrichment]


def plunge(weeks: Path) -> list[Case]:
    settings = {"branch_and_price.rounding": False}
    return [
        Case(weeks / "twin", strategy, 0.001, 600, settings) for strategy in ("direct", "greedy")
    ]


def guided(weeks: Path) -> list[Case]:
    targets = [
        ("mesa-hawaii", 0),
        ("hawaiian", 0),
        ("twin", 0.0002),
        ("twin", 0.0001),
        ("twin-limits", 0.0005),
    ]
    targets += [
        ("alaska", 0.0002),
        ("france", 0.0002),
        ("mesa", 0.0005),
        ("major", 0.0005),
        ("northwest", 0.001),
    ]
    targets += [("southwest", 0.0002), ("southwest-limits", 0.002)]
    jetblue = [
        Case(weeks / "jetblue-limits", "guided", 0.001, 60, each) for each in ({_HOURS: 49}, {})
    ]
    return [*(Case(weeks / name, "guided", gap, 120) for name, gap in targets), *jetblue]


def choices(weeks: Path) -> list[Case]:
    small = [
        Case(weeks / f"small-{n}-choices", strategy, 0, 60)
        for n in (2, 3)
        for strategy in ("guided", "compact")
    ]
    targets = [("alaska-windows", 0.0005), ("major-windows", 0.005), ("alaska-throughs", 0.001)]
    return [
        *small,
        *(
            Case(weeks / name, "guided", gap, 200)
            for name, gap in [*targets, ("alaska-choices", 0.005)]
        ),
    ]


def periods(weeks: Path) -> list[Case]:
    targets = [(f"tails-{size}-0", 0.0) for size in ("20x15", "30x21", "40x30")]
    targets += [("alaska-dated", 0.002), ("jetblue-month", 0.003), ("southwest-dated", 0.003)]
    return [Case(weeks / name, "guided", gap, 240) for name, gap in targets]


def polish(weeks: Path) -> list[Case]:
    """The later days lie in a folder beside the weeks."""
    delays = [
        Case(
            weeks / name,
            "guided",
            0.001,
            120,
            settings,
            later_delays=weeks.parent / f"later-delays/{name}.csv",
        )
        for name in ("robust-n1", "alaska-delays", "jetblue-delays")
        for settings in ({"polish.delay": False}, {})
    ]
    single = {"polish.single_rotation": True}
    return [
        *delays,
        *(
            Case(weeks / name, "guided", 0.001, 120, single)
            for name in ("alaska", "major", "southwest")
        ),
    ]


def seeds(weeks: Path) -> list[Case]:
    targets = [("twin", 0.0002), ("twin", 0.0001), ("twin-limits", 0.0005)]
    return [
        Case(weeks / name, "guided", gap, 30, {"seed": seed})
        for name, gap in targets
        for seed in range(5)
    ]


def speed(weeks: Path) -> list[Case]:
    return [
        Case(weeks / name, "guided", 0.001, 300)
        for name in ("twin", "major", "northwest", "southwest")
    ]


def scaling(weeks: Path) -> list[Case]:
    """Generated weeks. They are written into the folder."""
    folders = {weeks / f"generated-{flights}": flights for flights in (1000, 10_000, 100_000)}
    for folder, flights in folders.items():
        if not folder.exists():
            command = [
                *ATRAH,
                "generate",
                "--out",
                folder,
                "--flights",
                str(flights),
                "--fleets",
                "9",
            ]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return [Case(folder, "guided", 0.001, 300) for folder in folders]


TABLES = {
    table.__name__: table
    for table in (guided, choices, periods, polish, seeds, speed, scaling, thesis, plunge)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("weeks", type=Path, help="the folder of benchmark instances")
    parser.add_argument("--judge", type=Path, help="an outside script that must accept every plan")
    parser.add_argument(
        "--against", metavar="COMMIT", help="an earlier commit to run beside the present code"
    )
    arguments = parser.parse_args()
    cases = TABLES[arguments.table](arguments.weeks)
    report((case for case in cases if case.instance.is_dir()), arguments.judge, arguments.against)
