"""Start Snakemake on the workflow that comes with the package, and say how it went."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from atrah.bundle import HOME
from atrah.experiment.overrides import FOR_SLURM, merged_settings, packed
from atrah.experiment.terminal import errors_in, follow

RECEIPT = "ATRAH_RECEIPT"
"""The variable that names a file in which the Snakefile says what it is about to make."""
_WITH_OWN_YAML = (
    "--profile",
    "--workflow-profile",
    "--report-metadata",
    "--slurm-partition-config",
)
_WANT_THE_LOG = {"-n", "--dry-run", "--dryrun", "--verbose"}


class Ending(NamedTuple):
    status: int
    runs_with_no_plan: int = 0


def launch(
    arguments: Sequence[str],
    assignments: Sequence[str],
    *,
    slurm: bool,
    log: bool,
) -> Ending:
    """With `log`, or without a terminal, Snakemake's own log is shown in place of a progress bar."""
    command = _command(arguments, assignments, slurm=slurm)
    with_bar = sys.stderr.isatty() and not log and not _WANT_THE_LOG & set(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        receipt = Path(scratch, "receipt.json")
        status, lines = _run(command, receipt, with_bar=with_bar)
        made = json.loads(receipt.read_bytes()) if receipt.exists() else None
    if with_bar and (status or not made):
        print(*errors_in(lines) if made else lines, sep="", end="", file=sys.stderr)
    return (
        Ending(status)
        if status or not made
        else Ending(0, _conclude(Path(made["comparison"]), made["key"]))
    )


def _command(arguments: Sequence[str], assignments: Sequence[str], *, slurm: bool) -> list[str]:
    files, configured, rest = _sorted_out(arguments)
    if not files and Path("config/config.yaml").is_file():
        files = ["config/config.yaml"]
    overrides = packed([*configured, *assignments])
    merged_settings(
        files, dict([overrides.split("=")])
    )  # Snakemake would answer bad YAML with a traceback
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(HOME / "Snakefile"),
        "--config",
        overrides,
    ]
    command += [f"{FOR_SLURM}=1"] * slurm
    command += ["--nolock"]  # Snakemake's lock outlives a kill, and the workflow has its own
    command += ["--configfile", *(str(Path(file).resolve()) for file in files)] if files else []
    command += ["--slurm-status-command", "squeue"] if slurm and _lacks_accounting() else []
    # A flag with one value ends those lists, and later flags override it.
    return [
        *command,
        "--workflow-profile",
        str(HOME / "workflow/profiles" / ("slurm" if slurm else "local")),
        *rest,
    ]


def _sorted_out(arguments: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
    """The configuration files, the values of Snakemake's `--config`, which are read as `--set` is, and all else."""
    files, assignments, rest, flag = list[str](), list[str](), list[str](), ""
    for given in arguments:
        for word in given.split("=", 1) if re.match(r"--config(files?)?=", given) else [given]:
            previous, flag = (
                flag,
                word if word.startswith("-") else flag * (flag not in _WITH_OWN_YAML),
            )
            if word.startswith("-"):
                rest += [word] * (word not in ("--config", "-C", "--configfile", "--configfiles"))
            elif previous in ("--config", "-C") and ("=" in word or not _is_yaml(word)):
                assignments.append(word)
            elif previous.startswith("--configfile") or (
                _is_yaml(word) and previous not in _WITH_OWN_YAML
            ):
                files.append(word)
            else:
                rest.append(word)
    return files, assignments, rest


def _is_yaml(word: str) -> bool:
    return word.lower().endswith((".yaml", ".yml"))


def _lacks_accounting() -> bool:
    """The plugin takes `sacct` wherever it is installed, and waits for ever where no daemon stands behind it."""
    if not shutil.which("scontrol"):
        return False
    settings = subprocess.run(
        ["scontrol", "show", "config"], capture_output=True, text=True, check=False
    ).stdout
    return bool(
        re.search(r"^AccountingStorageType\s*=\s*(\(null\)|\S*/none)", settings, re.MULTILINE)
    )


def _run(command: list[str], receipt: Path, *, with_bar: bool) -> tuple[int, list[str]]:
    """Ctrl-C reaches Snakemake by itself, and it needs time to wind up."""
    env = os.environ | {RECEIPT: str(receipt)}
    with subprocess.Popen(
        command, env=env, stderr=subprocess.PIPE, text=True, errors="replace"
    ) as process:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        lines = follow(process.stderr or (), with_bar=with_bar)
    return process.returncode if process.returncode >= 0 else 128 - process.returncode, lines


def _conclude(comparison: Path, key: str) -> int:
    """Print the table of variants and count the runs with no plan, unless the workflow stopped short of them."""
    with suppress(OSError, ValueError):
        if (made := json.loads(comparison.read_bytes())).get("key") == key:
            page = os.path.relpath(comparison.with_suffix(".html"))
            print(
                made["table"],
                f"{made['unplanned']:,} of {made['runs']:,} runs have no plan. See {page}",
                sep="\n\n",
            )
            return int(made["unplanned"])
    return 0
