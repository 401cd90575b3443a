"""Turn the arguments of `atrah run` into Snakemake's command line."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from atrah.bundle import HOME
from atrah.experiment.config.overrides import FOR_SLURM, merged_settings, packed

_DEFAULT_CONFIG = "config/config.yaml"
_ASSIGNMENT_FLAGS = ("--config", "-C")
_CONFIG_FILE_FLAGS = ("--configfile", "--configfiles")
_FLAGS_WITH_OTHER_YAML = (
    "--profile",
    "--workflow-profile",
    "--report-metadata",
    "--slurm-partition-config",
)
_JUDGE_BY_CONTENT = ("--rerun-triggers", "mtime", "--ignore-incomplete", "--nolock")
"""The flags of profiles/default, which explains them. Here they hold with any other profile."""
_NO_ACCOUNTING = re.compile(r"^AccountingStorageType\s*=\s*(\(null\)|\S*/none)", re.MULTILINE)


class Arguments(NamedTuple):
    """The arguments of `atrah run` that are none of its own flags."""

    config_files: list[str]
    assignments: list[str]
    """The values of Snakemake's `--config`, which are read as those of `--set` are."""
    for_snakemake: list[str]


def snakemake_command(
    words: Sequence[str], assignments: Sequence[str], *, slurm: bool
) -> list[str]:
    """Build the command from the free arguments of `atrah run` and the values of its `--set`."""
    arguments = sort_arguments(words)
    config_files = arguments.config_files
    if not config_files and Path(_DEFAULT_CONFIG).is_file():
        config_files = [_DEFAULT_CONFIG]
    overrides = packed([*arguments.assignments, *assignments])
    if slurm:
        overrides[FOR_SLURM] = "1"
    merged_settings(config_files, overrides)  # Snakemake would answer bad YAML with a traceback

    command = [sys.executable, "-m", "snakemake", "--snakefile", str(HOME / "Snakefile")]
    command += _JUDGE_BY_CONTENT
    command += ["--config", *(f"{key}={value}" for key, value in overrides.items())]
    if config_files:
        command += ["--configfile", *(str(Path(file).resolve()) for file in config_files)]
    if slurm and lacks_accounting():
        command += ["--slurm-status-command", "squeue"]
    # A flag with one value ends the lists above, and the user's flags override those before them.
    profile = HOME / "workflow/profiles" / ("slurm" if slurm else "local")
    command += ["--workflow-profile", str(profile)]
    return command + arguments.for_snakemake


def sort_arguments(words: Sequence[str]) -> Arguments:
    """Pick out the configuration, which may stand anywhere among Snakemake's arguments."""
    arguments = Arguments(config_files=[], assignments=[], for_snakemake=[])
    flag = ""  # the one that the next words belong to
    for word in _with_config_flags_split(words):
        if word.startswith("-"):
            flag = word
            if flag not in _ASSIGNMENT_FLAGS + _CONFIG_FILE_FLAGS:
                arguments.for_snakemake.append(word)
        elif flag in _FLAGS_WITH_OTHER_YAML:
            arguments.for_snakemake.append(word)
            flag = ""  # it takes one value
        elif flag in _ASSIGNMENT_FLAGS and ("=" in word or not _is_yaml(word)):
            arguments.assignments.append(word)
        elif flag in _CONFIG_FILE_FLAGS or _is_yaml(word):
            arguments.config_files.append(word)
        else:
            arguments.for_snakemake.append(word)
    return arguments


def lacks_accounting() -> bool:
    """Whether the Slurm cluster keeps no accounts.

    Snakemake's plugin asks `sacct` wherever that is installed, and would then wait for ever.
    """
    if not shutil.which("scontrol"):
        return False
    command = ["scontrol", "show", "config"]
    slurm_settings = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return bool(_NO_ACCOUNTING.search(slurm_settings))


def _with_config_flags_split(words: Sequence[str]) -> Iterator[str]:
    """Take `--configfile=a.yaml` for two words."""
    for word in words:
        if re.match(r"--config(files?)?=", word):
            yield from word.split("=", 1)
        else:
            yield word


def _is_yaml(word: str) -> bool:
    return word.lower().endswith((".yaml", ".yml"))
