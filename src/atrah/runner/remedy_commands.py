"""Write each remedy as a command that repeats the run with it, from any working folder."""

import json
import shlex
from pathlib import Path
from typing import Any

from atrah.diagnosis.what_if import WhatIf
from atrah.dotted import flattened
from atrah.io.formats.atomic import write_text
from atrah.io.formats.write import csv_text
from atrah.io.tables.instance_tables import instance_tables
from atrah.model.errors import InputError
from atrah.runner.code import digest
from atrah.runner.validation import assignments
from atrah.stages.instance import Source
from atrah.strategies.settings import RunSettings, available_cores

_LONGEST_INLINE = 200
"""Characters of what-ifs beyond which they go into a file."""
_DIGEST_LENGTH = 8
"""Characters of a digest in the name of a file or a folder."""
_KEYS_WITH_FLAGS = ("strategy", "time_limit", "gap", "absolute_gap", "seed", "cores", "start")


def with_commands(
    source: Source,
    settings: RunSettings,
    remedies: list[dict[str, Any]],
    folder: Path,
    *,
    keep_folder: bool,
) -> list[dict[str, Any]]:
    """Give each remedy its `command`. Files that the commands need go to the result's folder.

    A command puts its plan there too or, with `keep_folder`, into a new folder within it.
    """
    if not remedies:
        return []
    folder = folder.absolute()
    out = folder / "remedy" if keep_folder else folder
    solve_words = ["atrah", "solve", str(_instance_path(source, folder)), "--out", str(out)]
    completed = []
    for remedy in remedies:
        change = WhatIf(**remedy["what_if"])
        # A remedy that changes nothing says that a plan exists, which this seed has missed.
        seed = settings.seed + 1 if change == WhatIf() else settings.seed
        repeat = settings.model_copy(update={"seed": seed, "start": _start_plan(settings, folder)})
        what_if = settings.what_if.followed_by(change)
        words = [*solve_words, *_setting_words(repeat), *_what_if_words(what_if, folder)]
        completed.append(remedy | {"command": shlex.join(words)})
    return completed


def _instance_path(source: Source, folder: Path) -> Path:
    """Give the instance's path for `atrah solve`. DataFrames and schedules are saved as tables."""
    if source.in_memory is None and source.importing is None:
        return source.path.absolute()
    instance, _ = source.read_unchanged()
    place = folder / f"tables-{digest(source.model_dump_json())[:_DIGEST_LENGTH]}"
    for name, columns in instance_tables(instance).items():
        write_text(place / f"{name}.csv", csv_text(columns))
    return place


def _start_plan(settings: RunSettings, folder: Path) -> Path | None:
    """Find the earlier plan, which a run with no complete plan may have moved to `previous`."""
    if settings.start is None:
        return None
    was_in_folder = settings.start.resolve().parent == folder.resolve()
    if was_in_folder and not settings.start.exists():
        return folder / "previous" / settings.start.name
    return settings.start.absolute()


def _setting_words(settings: RunSettings) -> list[str]:
    """Give the flags for all that differs from the defaults of `atrah solve`, what-ifs aside."""
    defaults = flattened(RunSettings(cores=available_cores()).model_dump(mode="json"))
    words = []
    for key, value in flattened(settings.model_dump(mode="json", exclude={"what_if"})).items():
        if key in defaults and value == defaults[key]:
            continue
        if key in _KEYS_WITH_FLAGS and value is not None:
            words += [f"--{key.replace('_', '-')}", str(value)]
        else:
            words += ["--set", _assignment(key, value)]
    return words


def _what_if_words(what_if: WhatIf, folder: Path) -> list[str]:
    """Give the what-ifs with `--set` if they are few, and else write them into a file."""
    texts = [_assignment(f"what_if.{key}", value) for key, value in what_if.assignments().items()]
    is_short = sum(map(len, texts)) <= _LONGEST_INLINE
    if is_short and _read_back(texts) == what_if:
        return [word for text in texts for word in ("--set", text)]
    content = json.dumps(what_if.model_dump(mode="json", exclude_defaults=True), indent=2) + "\n"
    # Named by its content, so that a later run in this folder does not change what a command does.
    file = folder / f"what-if-{digest(content)[:_DIGEST_LENGTH]}.json"
    write_text(file, content)
    return ["--what-if", str(file)]


def _read_back(texts: list[str]) -> WhatIf | None:
    """Read the texts as `--set` would. Its YAML may refuse or change a rare character in a name."""
    try:
        return WhatIf(**assignments(texts).get("what_if", {}))
    except InputError:
        return None


def _assignment(key: str, value: Any) -> str:
    return f"{key}={json.dumps(value, ensure_ascii=False)}"
