"""Repeat the runs behind one of the tables of docs/performance.md."""

import argparse
import subprocess
from pathlib import Path

from cases import ATRAH, Case
from report import add_report_arguments, report

_TWIN_GAPS = [("twin", 0.0002), ("twin", 0.0001), ("twin-limits", 0.0005)]


def thesis(folder: Path) -> list[Case]:
    """List the runs of the exact strategies and of the thesis's heuristics."""
    cases = [
        Case(folder / name, strategy, gap=0, time_limit=600)
        for name in ("small-2", "small-3", "small-7")
        for strategy in ("compact", "direct")
    ]
    for name in ("twin", "twin-limits"):
        cases.append(Case(folder / name, "direct", gap=0.001, time_limit=600))
    for name in ("twin", "hawaiian", "alaska"):
        cases.append(Case(folder / name, "greedy", gap=0.001, time_limit=600, workflow=True))
    cases.append(Case(folder / "twin", "enrichment", gap=0.001, time_limit=600, workflow=True))
    return cases


def plunge(folder: Path) -> list[Case]:
    """List the runs of branch-and-price as the thesis has it, with no dive before the tree."""
    settings = {"branch_and_price.rounding": False}
    return [
        Case(folder / "twin", strategy, gap=0.001, time_limit=600, settings=settings)
        for strategy in ("direct", "greedy")
    ]


def guided(folder: Path) -> list[Case]:
    """List the runs of the default strategy on weeks."""
    gaps = [
        ("mesa-hawaii", 0),
        ("hawaiian", 0),
        *_TWIN_GAPS,
        ("alaska", 0.0002),
        ("france", 0.0002),
        ("mesa", 0.0005),
        ("major", 0.0005),
        ("northwest", 0.001),
        ("southwest", 0.0002),
        ("southwest-limits", 0.002),
    ]
    eased_limit = {"what_if.set.max_block_hours.320": 49}
    jetblue = [
        Case(folder / "jetblue-limits", "guided", gap=0.001, time_limit=60, settings=settings)
        for settings in (eased_limit, {})
    ]
    return _guided_cases(folder, gaps, time_limit=120) + jetblue


def choices(folder: Path) -> list[Case]:
    """List the runs on weeks with windows, through values and further costs."""
    small = [
        Case(folder / name, strategy, gap=0, time_limit=60)
        for name in ("small-2-choices", "small-3-choices")
        for strategy in ("guided", "compact")
    ]
    gaps = [
        ("alaska-windows", 0.0005),
        ("major-windows", 0.001),
        ("alaska-throughs", 0.001),
        ("alaska-choices", 0.005),
    ]
    return small + _guided_cases(folder, gaps, time_limit=200)


def periods(folder: Path) -> list[Case]:
    """List the runs on dated periods."""
    gaps = [
        ("tails-20x15-0", 0.0),
        ("tails-30x21-0", 0.0),
        ("tails-40x30-0", 0.0),
        ("roadef-x", 0.0003),
        ("tap-month", 0.001),
        ("alaska-dated", 0.0015),
        ("jetblue-month", 0.0015),
        ("jetblue-visits", 0.005),
        ("southwest-dated", 0.0015),
    ]
    return _guided_cases(folder, gaps, time_limit=240)


def programmes(folder: Path) -> list[Case]:
    """List the runs with several kinds of check, and on a period whose flights may wait."""
    gaps = [("alaska-programme", 0.0015), ("tap-programme", 0.015), ("roadef-grounded", 0.005)]
    return _guided_cases(folder, gaps, time_limit=240)


def passengers(folder: Path) -> list[Case]:
    """List the runs with itineraries, crews and spacing."""
    gaps = [
        ("merger", 0.004),
        ("northwest-itineraries", 0.005),
        ("northwest-crews", 0.004),
        ("alaska-spacing", 0.001),
    ]
    breaking_even = Case(folder / "delft", "guided", gap=0, time_limit=22)
    return [breaking_even, *_guided_cases(folder, gaps, time_limit=240)]


def polish(folder: Path) -> list[Case]:
    """List the runs with and without a polish. The later delays lie beside the folder."""
    delays = [
        Case(
            folder / name,
            "guided",
            gap=0.001,
            time_limit=120,
            settings=settings,
            later_delays=folder.parent / f"later-delays/{name}.csv",
        )
        for name in ("robust-n1", "alaska-delays", "jetblue-delays")
        for settings in ({"polish.delay": False}, {})
    ]
    single_rotation = {"polish.single_rotation": True}
    rotations = [
        Case(folder / name, "guided", gap=0.001, time_limit=120, settings=single_rotation)
        for name in ("alaska", "major", "southwest")
    ]
    return delays + rotations


def seeds(folder: Path) -> list[Case]:
    """List the runs that show how much the time to a gap depends on the seed."""
    return [
        Case(folder / name, "guided", gap, time_limit=30, settings={"seed": seed})
        for name, gap in _TWIN_GAPS
        for seed in range(5)
    ]


def speed(folder: Path) -> list[Case]:
    """List the runs to the default gap on weeks of rising size."""
    return [
        Case(folder / name, "guided", gap=0.001, time_limit=300)
        for name in ("twin", "major", "northwest", "southwest")
    ]


def scaling(folder: Path) -> list[Case]:
    """List the runs on generated weeks, and write those that are missing into the folder."""
    cases = []
    for flights in (1000, 10_000, 100_000):
        instance = folder / f"generated-{flights}"
        if not instance.exists():
            size = ["--flights", str(flights), "--fleets", "9"]
            command = [*ATRAH, "generate", "--out", instance, *size]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        cases.append(Case(instance, "guided", gap=0.001, time_limit=300))
    return cases


def _guided_cases(folder: Path, gaps: list[tuple[str, float]], time_limit: float) -> list[Case]:
    return [Case(folder / name, "guided", gap, time_limit) for name, gap in gaps]


TABLES = {
    table.__name__: table
    for table in (
        guided,
        choices,
        periods,
        programmes,
        passengers,
        polish,
        seeds,
        speed,
        scaling,
        thesis,
        plunge,
    )
}


def main() -> None:
    """Print the table that the command line names, without the instances that are missing."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("folder", type=Path, help="the folder of benchmark instances")
    add_report_arguments(parser)
    arguments = parser.parse_args()

    cases = TABLES[arguments.table](arguments.folder)
    available = [case for case in cases if case.instance.is_dir()]
    report(available, arguments.judge, arguments.against)


if __name__ == "__main__":
    main()
