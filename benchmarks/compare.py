"""Run strategies side by side on a folder of instances, one process at a time."""

import argparse
from pathlib import Path

from measure import Case, report

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="an instance, or a folder of them")
    parser.add_argument(
        "--strategies", nargs="+", default=["guided", "greedy", "direct", "compact"]
    )
    parser.add_argument("--gap", type=float, default=0.001, help="the target")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--judge", type=Path, help="an outside script that must accept every plan")
    parser.add_argument(
        "--against", metavar="COMMIT", help="an earlier commit to run beside the present code"
    )
    given = parser.parse_args()
    weeks = sorted(
        {
            file.parent
            for pattern in ("flights.*", "*/flights.*")
            for file in given.folder.glob(pattern)
        }
    )
    if not weeks:
        parser.error(f"{given.folder} holds no instance")
    cases = (
        Case(week, name, given.gap, given.time_limit) for week in weeks for name in given.strategies
    )
    report(cases, given.judge, given.against)
