"""Time whole processes of atrah, one at a time, and print a table of what they reached."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

ATRAH = [sys.executable, "-m", "atrah"]
HEADER = ("Instance", "Run", "Status", "Cost", "Bound", "Gap", "First plan", "To the gap", "Wall time", "Peak memory")


@dataclass(frozen=True)
class Case:
    instance: Path
    strategy: str
    gap: float
    time_limit: float
    settings: dict[str, Any] = field(default_factory=dict)
    workflow: bool = False

    def command(self, scratch: Path) -> list[str]:
        settings = {"strategy": self.strategy, "gap": self.gap, "time_limit": self.time_limit, **self.settings}
        if self.workflow:
            (scratch / "config.yaml").write_text(json.dumps({"instances": [str(self.instance.resolve())], **settings}))
            return [*ATRAH, "run", "config.yaml"]
        overrides = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
        return [*ATRAH, "solve", str(self.instance.resolve()), "--out", "results", *overrides]

    def describe(self) -> str:
        settings = [f"{key} {value}" for key, value in self.settings.items()]
        return ", ".join([f"`{self.strategy}`", f"gap {100 * self.gap:g}%", *settings, *["workflow"] * self.workflow])


def report(cases: Iterable[Case], judge: Path | None) -> None:
    """`judge` is a script that is called with an instance and a plan, and must accept every plan."""
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, "-m", "atrah.warm_up"], cwd=scratch, check=True)
    print(f"| {' | '.join(HEADER)} |\n|{'---|' * len(HEADER)}")
    for case in cases:
        with tempfile.TemporaryDirectory() as scratch:
            print(
                f"| {case.instance.name} | {case.describe()} | {' | '.join(_measure(case, Path(scratch), judge))} |",
                flush=True,
            )


def _measure(case: Case, scratch: Path, judge: Path | None) -> list[str]:
    with (scratch / "output").open("w") as output:
        started, peak, on_disk = time.monotonic(), 0, None
        process = psutil.Popen(case.command(scratch), cwd=scratch, stdout=output, stderr=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
            if on_disk is None and (scratch / "results/plan.csv").exists():
                on_disk = time.monotonic() - started
            with suppress(psutil.TimeoutExpired):
                process.wait(timeout=0.1)
        seconds = time.monotonic() - started
    file = next(scratch.glob("results/**/summary.json"), None)
    if file is None:
        return [f"failed: {(scratch / 'output').read_text().splitlines()[-1]}"]
    summary = json.loads(file.read_text())
    if judge and summary["cost"] is not None:
        subprocess.run(
            [sys.executable, judge, case.instance, file.with_name("plan.csv")], check=True, stdout=subprocess.DEVNULL
        )
    # All the time that the run's own clock missed is counted as if it had come first.
    plans = [point for point in summary["trace"] if point["cost"] is not None]
    close = [
        at for at in plans if at["bound"] is not None and at["cost"] - at["bound"] <= case.gap * abs(at["cost"]) + 1e-4
    ]
    first, reached = (
        points[0]["seconds"] + seconds - summary["seconds"] if points else None for points in (plans, close)
    )
    figures = (
        (summary["cost"], "{:,.0f}"),
        (summary["lower_bound"], "{:,.0f}"),
        (summary["gap"], "{:.4%}"),
        (on_disk or first, "{:.1f} s"),
        (reached, "{:.1f} s"),
        (seconds, "{:.1f} s"),
        (max(peak / 2**20, summary["peak_megabytes"]), "{:,.0f} MB"),
    )
    return [summary["status"], *("-" if value is None else form.format(value) for value, form in figures)]
