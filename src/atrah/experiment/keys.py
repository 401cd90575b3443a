"""A step's key: a digest of all that its output depends on. Runs that share a key share the output."""

import hashlib
import json
import re
from dataclasses import asdict
from functools import cache
from pathlib import Path

from atrah.stages.step import Step

_SOURCE = Path(__file__).parents[2]
_IMPORT = re.compile(r"^\s*from (atrah[\w.]*) import (\w*)", re.MULTILINE)
_STORAGE = "atrah.io.parquet"


@cache
def step_key(step: Step) -> str:
    parts = {
        "stage": step.name,
        "code": code_digest(step.stage.__module__),
        "settings": step.settings and step.settings.model_dump(mode="json"),
        "search": step.search and asdict(step.search),
        "inputs": step.input_values(step_key),
    }
    return digest(json.dumps(parts, sort_keys=True))


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def code_digest(module: str) -> str:
    """Of a module, of all that it imports from this package, and of the format in which values are stored."""
    sources, unread = {}, [module, _STORAGE]
    while unread:
        if (name := unread.pop()) not in sources:
            sources[name] = _source(name)
            for parent, child in _IMPORT.findall(sources[name]):
                unread += [parent, f"{parent}.{child}"]
    return digest(json.dumps(sorted(item for item in sources.items() if item[1])))


@cache
def report_digest() -> str:
    """Of the code and the templates that write what people read."""
    files = sorted(file for file in (_SOURCE / "atrah/report").rglob("*.*") if file.suffix != ".pyc")
    return digest("".join(file.read_text(encoding="utf-8") for file in files))


@cache
def _source(module: str) -> str:
    path = _SOURCE.joinpath(*module.split("."))
    files = (file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file())
    return "".join(file.read_text(encoding="utf-8") for file in files)
