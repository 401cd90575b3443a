"""Which code and which libraries a result comes from."""

import hashlib
import json
from functools import cache
from importlib import metadata
from pathlib import Path

from atrah.runner.imports import Module, modules_needed

_SOURCE = Path(__file__).parents[2]
_LIBRARIES = {
    name: name for name in ("airportsdata", "highspy", "numba", "numpy", "pyarrow", "scipy", "xlrd")
}
_LIBRARIES |= {"python_calamine": "python-calamine", "zoneinfo": "tzdata"}
"""The package behind each import that can change a result."""
_STORAGE = "atrah.io.formats.parquet"

version = cache(metadata.version)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def code_digest(module: str) -> str:
    """Of a module, of all that it imports from this package, and of the format in which values are stored."""
    needed = _modules_needed(module) | _modules_needed(_STORAGE)
    return digest(json.dumps({name: needed[name].source for name in sorted(needed)}))


@cache
def libraries(module: str) -> dict[str, str]:
    """The versions of those that a module's results depend on."""
    needed = _modules_needed(module).values()
    imported = {name.partition(".")[0] for each in needed for name in each.imports}
    return {package: version(package) for name, package in _LIBRARIES.items() if name in imported}


@cache
def _modules_needed(module: str) -> dict[str, Module]:
    return modules_needed(_SOURCE, module)


@cache
def report_digest() -> str:
    """Of the code and the templates that write what people read."""
    files = sorted(
        file for file in (_SOURCE / "atrah/report").rglob("*.*") if file.suffix != ".pyc"
    )
    return digest("".join(file.read_text(encoding="utf-8") for file in files))
