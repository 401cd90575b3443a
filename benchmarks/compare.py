"""Run strategies side by side on a folder of instances, one process at a time."""

import argparse
from pathlib import Path

from cases import Case
from report import add_report_arguments, report


def main() -> None:
    """Print the table that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="an instance, or a folder of them")
    parser.add_argument(
        "--strategies", nargs="+", default=["guided", "greedy", "direct", "compact"]
    )
    parser.add_argument("--gap", type=float, default=0.001, help="the target")
    parser.add_argument("--time-limit", type=float, default=60)
    add_report_arguments(parser)
    arguments = parser.parse_args()

    instances = _instances_in(arguments.folder)
    if not instances:
        parser.error(f"{arguments.folder} holds no instance")
    cases = [
        Case(instance, strategy, arguments.gap, arguments.time_limit)
        for instance in instances
        for strategy in arguments.strategies
    ]
    report(cases, arguments.judge, arguments.against)


def _instances_in(folder: Path) -> list[Path]:
    flights_tables = [*folder.glob("flights.*"), *folder.glob("*/flights.*")]
    return sorted({table.parent for table in flights_tables})


if __name__ == "__main__":
    main()
