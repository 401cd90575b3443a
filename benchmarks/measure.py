"""Time whole processes of atrah, one at a time, and print a table of what they reached."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import psutil

ATRAH = [sys.executable, "-m", "atrah"]
COLUMNS = {
    "Status": "{}",
    "Cost": "{:,.0f}",
    "Gap": "{:.4%}",
    "On disk": "{:.1f} s",
    "Wall time": "{:.1f} s",
    "Cores busy": "{:.2f}",
    "Peak memory": "{:,.0f} MB",
}
_PLANS = ("results/plan.csv", "results/partial_plan.csv")


class Version(NamedTuple):
    """The code that is run."""

    name: str
    environment: dict[str, str]

    @classmethod
    def of_commit(cls, commit: str, folder: Path) -> "Version":
        """It runs on the libraries that are installed now."""
        archive = subprocess.run(
            ["git", "archive", commit],
            cwd=Path(__file__).parents[1],
            stdout=subprocess.PIPE,
            check=True,
        )
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        return cls(commit, os.environ | {"PYTHONPATH": str(folder / "src")})


PRESENT = Version("", dict(os.environ))


@dataclass(frozen=True)
class Case:
    instance: Path
    strategy: str
    gap: float
    time_limit: float
    settings: dict[str, Any] = field(default_factory=dict)
    workflow: bool = False
    later_delays: Path | None = None

    def command(self, scratch: Path) -> list[str]:
        settings = {
            "strategy": self.strategy,
            "gap": self.gap,
            "time_limit": self.time_limit,
            **self.settings,
        }
        if self.workflow:
            (scratch / "config.yaml").write_text(
                json.dumps({"instances": [str(self.instance.resolve())], **settings})
            )
            return [*ATRAH, "run", "config.yaml"]
        overrides = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
        return [*ATRAH, "solve", str(self.instance.resolve()), "--out", "results", *overrides]

    def describe(self) -> str:
        settings = [f"{key} {value}" for key, value in self.settings.items()]
        return ", ".join(
            [
                f"`{self.strategy}`",
                f"gap {100 * self.gap:g}%",
                *settings,
                *["workflow"] * self.workflow,
            ]
        )


def report(cases: Iterable[Case], judge: Path | None, against: str | None = None) -> None:
    """`judge` is a script that must accept every plan. With `against`, each case is first run at that commit."""
    with tempfile.TemporaryDirectory() as folder:
        versions = [Version.of_commit(against, Path(folder)), PRESENT] if against else [PRESENT]
        for version in versions:
            subprocess.run(
                [sys.executable, "-m", "atrah.warm_up"],
                cwd=folder,
                env=version.environment,
                check=True,
            )
        print(f"| Instance | Run | {' | '.join(COLUMNS)} |\n|{'---|' * (len(COLUMNS) + 2)}")
        results = [[_print_row(case, version, judge) for version in versions] for case in cases]
    if against:
        print(f"\n{_speed_up(results, against)}")


def _speed_up(pairs: Sequence[Sequence[dict[str, Any]]], commit: str) -> str:
    ratios = [
        old["Wall time"] / new["Wall time"]
        for old, new in pairs
        if old["reached"] and new["reached"]
    ]
    if not ratios:
        return "In no case did both reach the gap."
    mean = statistics.geometric_mean(ratios)
    return f"{mean:.2f} times as fast as {commit}: the geometric mean of the {len(ratios)} where both reached the gap."


def _print_row(case: Case, version: Version, judge: Path | None) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        figures = _timed(case, version, Path(scratch))
        figures |= _outcome(case, Path(scratch), judge)
    cells = [
        "-" if figures.get(name) is None else form.format(figures[name])
        for name, form in COLUMNS.items()
    ]
    run = case.describe() + f", at {version.name}" * bool(version.name)
    print(f"| {case.instance.name} | {run} | {' | '.join(cells)} |", flush=True)
    return figures


def _timed(case: Case, version: Version, scratch: Path) -> dict[str, Any]:
    with (scratch / "output").open("w") as output:
        started, worked, peak, on_disk = time.monotonic(), _children_seconds(), 0, None
        process = psutil.Popen(
            case.command(scratch),
            cwd=scratch,
            env=version.environment,
            stdout=output,
            stderr=output,
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(
                    peak,
                    sum(
                        each.memory_info().rss
                        for each in (process, *process.children(recursive=True))
                    ),
                )
            if on_disk is None and any((scratch / name).exists() for name in _PLANS):
                on_disk = time.monotonic() - started
            time.sleep(0.05)
    seconds = time.monotonic() - started
    busy = (_children_seconds() - worked) / seconds
    return {
        "On disk": on_disk,
        "Wall time": seconds,
        "Cores busy": busy,
        "Peak memory": peak / 2**20,
    }


def _children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _outcome(case: Case, scratch: Path, judge: Path | None) -> dict[str, Any]:
    file = next(scratch.glob("results/**/summary.json"), None)
    if file is None:
        return {
            "Status": f"failed: {(scratch / 'output').read_text().splitlines()[-1]}",
            "reached": False,
        }
    summary = json.loads(file.read_text())
    # The judge knows the instance only as it is on disk.
    if (
        judge
        and summary["cost"] is not None
        and not any(key.startswith("what_if") for key in case.settings)
    ):
        plan = file.with_name("plan.csv")
        subprocess.run(
            [sys.executable, judge, case.instance, plan], check=True, stdout=subprocess.DEVNULL
        )
    left, remarks = (
        summary["uncovered_flights"],
        _polish(case, summary.get("polish", {}), file.with_name("plan.csv")),
    )
    remarks += [f"{left:,} flights left, {len(summary['remedies'])} remedies"] * bool(left)
    return {
        "Status": ", ".join([summary["status"], *remarks]),
        "Cost": summary["cost"],
        "Gap": summary["gap"],
        "reached": summary["gap"] is not None and summary["gap"] <= case.gap + 1e-9,
    }


def _polish(case: Case, report: dict[str, Any], plan: Path) -> list[str]:
    remarks = (
        [f"delay {report['inherited_delay']['after']:,.1f}"] if "inherited_delay" in report else []
    )
    if case.later_delays:
        told = subprocess.check_output(
            [*ATRAH, "check", case.instance, plan, "--delays", case.later_delays], text=True
        )
        remarks.append(f"later {told.partition('inherited delay ')[2].split()[0]}")
    if fleets := report.get("rotations"):
        rotations, networks = (
            sum(each[key] for each in fleets.values()) for key in ("rotations", "networks")
        )
        remarks.append(f"{rotations} rotations in {networks} networks")
    return remarks
