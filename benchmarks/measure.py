"""Run one case in a process of its own, and measure what it uses and what it reaches."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from cases import ATRAH, Case, Version

_OUTPUT = "output"
_PLANS = ("results/plan.csv", "results/partial_plan.csv")
_POLL_SECONDS = 0.05
_GAP_TOLERANCE = 1e-9


class Usage(NamedTuple):
    """What a process and its children used."""

    first_plan_seconds: float | None
    """The time until a plan was on disk, or None if none was seen while the process ran."""
    wall_seconds: float
    cores_busy: float
    peak_megabytes: float


class Outcome(NamedTuple):
    """What a run reached. It has no cost and no gap without a complete plan."""

    status: str
    cost: float | None = None
    gap: float | None = None
    reached_gap: bool = False


class Measurement(NamedTuple):
    """The figures of one run of a case."""

    usage: Usage
    outcome: Outcome


def measure(case: Case, version: Version, judge: Path | None) -> Measurement:
    """Run a case in an empty folder. `judge` is a script that must accept its plan."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        usage = _run(case, version, scratch)
        return Measurement(usage, _read_outcome(case, scratch, judge))


def _run(case: Case, version: Version, scratch: Path) -> Usage:
    command = case.prepare(scratch)
    peak_bytes = 0
    first_plan_seconds = None
    cpu_seconds_before = _cpu_seconds_of_children()
    started = time.monotonic()
    with (scratch / _OUTPUT).open("w") as output:
        process = psutil.Popen(
            command, cwd=scratch, env=version.environment, stdout=output, stderr=output
        )
        while process.poll() is None:
            with suppress(psutil.Error):  # A child may end while it is looked at.
                peak_bytes = max(peak_bytes, _resident_bytes(process))
            if first_plan_seconds is None and any((scratch / plan).exists() for plan in _PLANS):
                first_plan_seconds = time.monotonic() - started
            time.sleep(_POLL_SECONDS)
    wall_seconds = time.monotonic() - started
    return Usage(
        first_plan_seconds=first_plan_seconds,
        wall_seconds=wall_seconds,
        cores_busy=(_cpu_seconds_of_children() - cpu_seconds_before) / wall_seconds,
        peak_megabytes=peak_bytes / 2**20,
    )


def _resident_bytes(process: psutil.Process) -> int:
    family = [process, *process.children(recursive=True)]
    return sum(member.memory_info().rss for member in family)


def _cpu_seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _read_outcome(case: Case, scratch: Path, judge: Path | None) -> Outcome:
    summary_file = next(scratch.glob("results/**/summary.json"), None)
    if summary_file is None:
        last_message = (scratch / _OUTPUT).read_text().splitlines()[-1]
        return Outcome(status=f"failed: {last_message}")
    summary = json.loads(summary_file.read_text())
    plan = summary_file.with_name("plan.csv")
    # The judge knows the instance only as it is on disk, without a what-if's changes.
    if judge and summary["cost"] is not None and not case.has_what_if:
        command = [sys.executable, judge, case.instance, plan]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

    gap = summary["gap"]
    return Outcome(
        status=", ".join([summary["status"], *_remarks(case, summary, plan)]),
        cost=summary["cost"],
        gap=gap,
        reached_gap=gap is not None and gap <= case.gap + _GAP_TOLERANCE,
    )


def _remarks(case: Case, summary: dict[str, Any], plan: Path) -> list[str]:
    """Say what the polish reached, and what an incomplete plan lacks."""
    remarks = []
    polish = summary.get("polish", {})
    if "inherited_delay" in polish:
        remarks.append(f"delay {polish['inherited_delay']['after']:,.1f}")
    if case.later_delays:
        remarks.append(f"later {_inherited_delay(case.instance, plan, case.later_delays)}")
    if by_fleet := polish.get("rotations"):
        rotations = sum(counts["rotations"] for counts in by_fleet.values())
        networks = sum(counts["networks"] for counts in by_fleet.values())
        remarks.append(f"{rotations} rotations in {networks} networks")
    if uncovered := summary["uncovered_flights"]:
        remarks.append(f"{uncovered:,} flights left, {len(summary['remedies'])} remedies")
    return remarks


def _inherited_delay(instance: Path, plan: Path, delays: Path) -> str:
    """Score a plan on a table of delays, and return the figure as `atrah check` prints it."""
    command = [*ATRAH, "check", instance, plan, "--delays", delays]
    _, _, after_label = subprocess.check_output(command, text=True).partition("inherited delay ")
    return after_label.split()[0]
