"""What a benchmark runs: a case, and the version of the code that solves it."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

ATRAH = [sys.executable, "-m", "atrah"]


class Version(NamedTuple):
    """A version of atrah, and the environment in which a process imports it."""

    commit: str | None
    """None for the code as it is installed."""
    environment: dict[str, str]

    @classmethod
    def present(cls) -> "Version":
        """Take the code as it is installed."""
        return cls(None, dict(os.environ))

    @classmethod
    def of_commit(cls, commit: str, folder: Path) -> "Version":
        """Unpack a commit into a folder. It runs on the libraries that are installed now."""
        repository = Path(__file__).parents[1]
        archive = subprocess.check_output(["git", "archive", commit], cwd=repository)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        return cls(commit, os.environ | {"PYTHONPATH": str(folder / "src")})

    def compile_kernels(self, folder: Path) -> None:
        """Compile the kernels, so that no case is timed with the compiler."""
        command = [sys.executable, "-m", "atrah.warm_up"]
        subprocess.run(command, cwd=folder, env=self.environment, check=True)


@dataclass(frozen=True)
class Case:
    """One run to time: an instance, a strategy, and the gap that it should reach."""

    instance: Path
    strategy: str
    gap: float
    time_limit: float
    settings: dict[str, Any] = field(default_factory=dict)
    """Further settings, by dotted key."""
    workflow: bool = False
    """Whether to use `atrah run` in place of `atrah solve`."""
    later_delays: Path | None = None
    """A table of delays that the run does not see, on which its plan is scored."""

    @property
    def has_what_if(self) -> bool:
        """Whether the run changes the instance before it solves it."""
        return any(key.startswith("what_if") for key in self.settings)

    def prepare(self, scratch: Path) -> list[str]:
        """Write what the run needs into its working folder, and return its command."""
        instance = str(self.instance.resolve())
        settings = {
            "strategy": self.strategy,
            "gap": self.gap,
            "time_limit": self.time_limit,
            **self.settings,
        }
        if self.workflow:
            config = {"instances": [instance], **settings}
            (scratch / "config.yaml").write_text(json.dumps(config))
            return [*ATRAH, "run", "config.yaml"]
        overrides = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
        return [*ATRAH, "solve", instance, "--out", "results", *overrides]

    def describe(self) -> str:
        """Say how the instance is solved, for a cell of a Markdown table."""
        parts = [f"`{self.strategy}`", f"gap {100 * self.gap:g}%"]
        parts += [f"{key} {value}" for key, value in self.settings.items()]
        if self.workflow:
            parts.append("workflow")
        return ", ".join(parts)
