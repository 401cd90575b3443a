"""Measure cases one at a time, and print a Markdown table of what they reached."""

import argparse
import statistics
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from cases import Case, Version
from measure import Measurement, measure

_HEADINGS = (
    "Instance",
    "Run",
    "Status",
    "Cost",
    "Gap",
    "On disk",
    "Wall time",
    "Cores busy",
    "Peak memory",
)


def add_report_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags whose values `report` takes."""
    parser.add_argument("--judge", type=Path, help="an outside script that must accept every plan")
    parser.add_argument(
        "--against", metavar="COMMIT", help="an earlier commit to run beside the present code"
    )


def report(cases: Iterable[Case], judge: Path | None, against: str | None = None) -> None:
    """Print a row for each case as soon as it has run.

    `judge` is a script that must accept every plan. With a commit to run `against`, each case is
    first run at that commit, and the speed-up follows the table.
    """
    with tempfile.TemporaryDirectory() as folder:
        versions = [Version.present()]
        if against:
            versions.insert(0, Version.of_commit(against, Path(folder)))
        for version in versions:
            version.compile_kernels(Path(folder))

        _print_row(_HEADINGS)
        print("|" + "---|" * len(_HEADINGS))
        measurements = [_report_case(case, versions, judge) for case in cases]
    if against:
        print(f"\n{_speed_up(measurements, against)}")


def _report_case(case: Case, versions: list[Version], judge: Path | None) -> list[Measurement]:
    measurements = []
    for version in versions:
        measurement = measure(case, version, judge)
        _print_row(_cells(case, version, measurement))
        measurements.append(measurement)
    return measurements


def _cells(case: Case, version: Version, measurement: Measurement) -> list[str]:
    usage, outcome = measurement
    run = case.describe()
    if version.commit:
        run += f", at {version.commit}"
    return [
        case.instance.name,
        run,
        outcome.status,
        _cell("{:,.0f}", outcome.cost),
        _cell("{:.4%}", outcome.gap),
        _cell("{:.1f} s", usage.first_plan_seconds),
        _cell("{:.1f} s", usage.wall_seconds),
        _cell("{:.2f}", usage.cores_busy),
        _cell("{:,.0f} MB", usage.peak_megabytes),
    ]


def _cell(template: str, value: float | None) -> str:
    return "-" if value is None else template.format(value)


def _print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _speed_up(measurements: list[list[Measurement]], commit: str) -> str:
    """Sum up each case's pair of measurements, of which the earlier commit's is the first."""
    ratios = [
        earlier.usage.wall_seconds / present.usage.wall_seconds
        for earlier, present in measurements
        if earlier.outcome.reached_gap and present.outcome.reached_gap
    ]
    if not ratios:
        return "In no case did both reach the gap."
    return (
        f"{statistics.geometric_mean(ratios):.2f} times as fast as {commit}: "
        f"the geometric mean of the {len(ratios)} where both reached the gap."
    )
