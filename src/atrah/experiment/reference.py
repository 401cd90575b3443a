"""`python -m atrah.experiment.reference` prints config/README.md, the reference of all keys."""

import json

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from atrah.experiment.config import Config
from atrah.runner.validation import dotted_fields
from atrah.strategies.settings import RunSettings

_HEAD = """# Configuration keys

A dotted key stands for a nested one: `lns.rounds` is `rounds` under `lns`. `atrah solve --set KEY=VALUE` takes all but
the keys of experiments and their instances. `make reference` writes this page from the models.
"""
_COLUMNS = "| Key | Default | Meaning |\n|---|---|---|\n"
_RUN, _EXPERIMENT, _THESIS = "A run", "An experiment", "The thesis's strategies"
_GROUPS = {
    "what_if": "What-ifs",
    "polish": "Polishing",
    "instances": "An instance of an experiment",
    **dict.fromkeys(("guided", "remedies"), "The default strategy, and remedies"),
    **dict.fromkeys(
        ("statistics", "greedy", "global_solve", "enrichment", "solve_again", "lns"), _THESIS
    ),
    "branch_and_price": "Branch-and-price",
}
"""The section of each group of keys. Those that most users need come first."""
_ADD = "what_if.add"


def reference() -> str:
    sections: dict[str, list[str]] = {title: [] for title in (_RUN, _EXPERIMENT, *_GROUPS.values())}
    for key, field in dotted_fields(Config):
        group, is_nested, _ = key.partition(".")
        title = (
            _GROUPS[group]
            if is_nested
            else _RUN
            if key in RunSettings.model_fields
            else _EXPERIMENT
        )
        if key == _ADD:
            sections[title].append(
                f"| `{key}.*` | `{{}}` | For each key of `what_if.set`. {field.description} |\n"
            )
        elif not (isinstance(field.default, BaseModel) or key.startswith(_ADD)):
            default = (
                "needed"
                if field.is_required()
                else f"`{json.dumps(to_jsonable_python(field.default))}`"
            )
            sections[title].append(
                f"| `{key}` | {default} | {' '.join(field.description.split())} |\n"
            )
    return _HEAD + "".join(
        f"\n## {title}\n\n{_COLUMNS}{''.join(rows)}" for title, rows in sections.items()
    )


if __name__ == "__main__":
    print(reference(), end="")
