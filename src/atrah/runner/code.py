"""Tell which code and which libraries a result comes from."""

import hashlib
import json
from functools import cache
from importlib import metadata
from pathlib import Path

from atrah.runner.imports import Module, modules_needed

_REPORT_FOLDER = Path(__file__).parent.with_name("report")
_IMPORT_ROOT = _REPORT_FOLDER.parent.parent
"""The folder that holds this package."""
_PACKAGE_OF_IMPORT = {
    "airportsdata": "airportsdata",
    "highspy": "highspy",
    "numba": "numba",
    "numpy": "numpy",
    "pyarrow": "pyarrow",
    "scipy": "scipy",
    "xlrd": "xlrd",
    "python_calamine": "python-calamine",
    "zoneinfo": "tzdata",
}
"""The package behind each import that can change a result."""
_STORAGE_MODULE = "atrah.io.formats.parquet"
_DIGEST_LENGTH = 16


@cache
def version(package: str) -> str:
    """Look up the version of an installed package."""
    return metadata.version(package)


def digest(text: str) -> str:
    """Give a short digest of a text, fit for a file's name."""
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGEST_LENGTH]


@cache
def code_digest(module: str) -> str:
    """Digest a module, all that it imports from this package, and the code that stores values."""
    needed = _modules_needed(module) | _modules_needed(_STORAGE_MODULE)
    return digest(json.dumps({name: needed[name].source for name in sorted(needed)}))


@cache
def libraries(module: str) -> dict[str, str]:
    """Give the versions of the packages that a module's results depend on, by name."""
    imported = set()
    for needed in _modules_needed(module).values():
        for name in needed.imports:
            top_level, _, _ = name.partition(".")
            imported.add(top_level)
    packages = [package for name, package in _PACKAGE_OF_IMPORT.items() if name in imported]
    return {package: version(package) for package in packages}


@cache
def report_digest() -> str:
    """Digest the code and the templates that write what people read."""
    files = sorted(file for file in _REPORT_FOLDER.rglob("*.*") if file.suffix != ".pyc")
    return digest("".join(file.read_text(encoding="utf-8") for file in files))


@cache
def _modules_needed(module: str) -> dict[str, Module]:
    return modules_needed(_IMPORT_ROOT, module)
