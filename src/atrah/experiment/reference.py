"""`python -m atrah.experiment.reference` prints config/README.md, the reference of all keys."""

import json

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from atrah.experiment.config.model import EXPERIMENT_KEYS, Config
from atrah.runner.validation import dotted_fields

_INTRODUCTION = (
    "# Configuration keys\n\n"
    "A dotted key stands for a nested one: `lns.rounds` is `rounds` under `lns`. "
    "`atrah solve --set KEY=VALUE` takes all but\n"
    "the keys of experiments and their instances. "
    "`make reference` writes this page from the models.\n"
)
_TABLE_HEADER = "| Key | Default | Meaning |\n|---|---|---|\n"
_RUN_TITLE = "A run"
_EXPERIMENT_TITLE = "An experiment"
_GUIDED_TITLE = "The default strategy, and remedies"
_THESIS_TITLE = "The thesis's strategies"
_TITLE_OF_SECTION = {
    "what_if": "What-ifs",
    "polish": "Polishing",
    "instances": "An instance of an experiment",
    "guided": _GUIDED_TITLE,
    "remedies": _GUIDED_TITLE,
    "statistics": _THESIS_TITLE,
    "greedy": _THESIS_TITLE,
    "global_solve": _THESIS_TITLE,
    "enrichment": _THESIS_TITLE,
    "solve_again": _THESIS_TITLE,
    "lns": _THESIS_TITLE,
    "branch_and_price": "Branch-and-price",
}
"""The heading for each section of nested keys. Those that most users need come first."""
_ADDITIONS = "what_if.add"
"""This section has the keys of `what_if.set`, so one row stands for them all."""


def reference() -> str:
    """Write the page in Markdown, with a table of keys under each heading."""
    titles = (_RUN_TITLE, _EXPERIMENT_TITLE, *_TITLE_OF_SECTION.values())
    tables = dict.fromkeys(titles, _TABLE_HEADER)
    for key, field in dotted_fields(Config):
        tables[_title(key)] += _row(key, field)
    return _INTRODUCTION + "".join(f"\n## {title}\n\n{table}" for title, table in tables.items())


def _title(key: str) -> str:
    section, dot, _ = key.partition(".")
    if dot:
        return _TITLE_OF_SECTION[section]
    return _EXPERIMENT_TITLE if key in EXPERIMENT_KEYS else _RUN_TITLE


def _row(key: str, field: FieldInfo) -> str:
    """A key's row in its table, or nothing for a key that other rows cover."""
    meaning = " ".join((field.description or "").split())
    if key == _ADDITIONS:
        return f"| `{key}.*` | `{{}}` | For each key of `what_if.set`. {meaning} |\n"
    is_section = isinstance(field.default, BaseModel)
    if is_section or key.startswith(_ADDITIONS):
        return ""
    if not meaning:
        raise LookupError(f"the key {key} has no docstring")
    if field.is_required():
        return f"| `{key}` | needed | {meaning} |\n"
    return f"| `{key}` | `{json.dumps(to_jsonable_python(field.default))}` | {meaning} |\n"


if __name__ == "__main__":
    print(reference(), end="")
