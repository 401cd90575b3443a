"""`python -m atrah.experiment.reference` prints config/README.md, the reference of all keys."""

import json

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from atrah.experiment.config import Config
from atrah.experiment.validation import dotted_fields

_HEAD = """# Configuration keys

A dotted key stands for a nested one: `lns.rounds` is `rounds` under `lns`. `atrah solve --set KEY=VALUE` takes the
keys of a run, which are those above `name`. `make reference` writes this page from the models.

| Key | Default | Meaning |
|---|---|---|
"""


def reference() -> str:
    rows = []
    for key, field in dotted_fields(Config):
        if not isinstance(field.default, BaseModel):
            default = "needed" if field.is_required() else f"`{json.dumps(to_jsonable_python(field.default))}`"
            rows.append(f"| `{key}` | {default} | {' '.join(field.description.split())} |\n")
    return _HEAD + "".join(rows)


if __name__ == "__main__":
    print(reference(), end="")
