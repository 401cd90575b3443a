"""Find which modules a module imports, by parsing its source. Nothing is run."""

import ast
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

_DEFINITION = re.compile(r"^(?:def |class |@)", re.MULTILINE)
_FOR_TYPE_CHECKERS = ("TYPE_CHECKING", "typing.TYPE_CHECKING")


class Module(NamedTuple):
    """A module's source text, and what that imports."""

    source: str
    imports: frozenset[str]
    """Full dotted names. `from a import b` gives `a.b`, whether or not that is a module."""


def modules_needed(root: Path, name: str) -> dict[str, Module]:
    """Read the named module and all under the folder `root` that it imports, directly or not.

    The packages that hold a module count too, since Python runs their `__init__.py` first.
    """
    modules = {}
    seen = set()
    unread = [name]
    while unread:
        current = unread.pop()
        if not current or current in seen:
            continue
        seen.add(current)
        unread.append(_parent(current))
        module = _read_module(root, current)
        if module:
            modules[current] = module
            unread += module.imports
    return modules


@cache
def _read_module(root: Path, name: str) -> Module | None:
    path = root.joinpath(*name.split("."))
    if (path / "__init__.py").is_file():
        file = path / "__init__.py"
        package = name
    elif path.with_suffix(".py").is_file():
        file = path.with_suffix(".py")
        package = _parent(name)
    else:
        return None
    source = file.read_text(encoding="utf-8")
    statements = _parse_to_last_import(source).body
    return Module(source, frozenset(_imports(statements, package)))


def _parent(name: str) -> str:
    package, _, _ = name.rpartition(".")
    return package


def _parse_to_last_import(source: str) -> ast.Module:
    """Leave out the definitions that follow the last word `import`, which saves much time."""
    definition = _DEFINITION.search(source, source.rfind("import") + 1)
    if definition:
        with suppress(SyntaxError):  # the cut fell inside a string, or after a decorator
            return ast.parse(source[: definition.start()])
    return ast.parse(source)


def _imports(nodes: Iterable[ast.AST], package: str) -> Iterator[str]:
    """Give the names imported at any depth of the nodes. Relative ones start from `package`."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{origin}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.If) and ast.unparse(node.test) in _FOR_TYPE_CHECKERS:
            yield from _imports(node.orelse, package)
        elif not isinstance(node, ast.expr):
            yield from _imports(ast.iter_child_nodes(node), package)
