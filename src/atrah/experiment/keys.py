"""A step's key: a digest of all that its output depends on. Runs that share a key share the output."""

import json
from dataclasses import asdict
from functools import cache

from atrah.runner.code import code_digest, digest, libraries
from atrah.stages.step import Step


@cache
def step_key(step: Step) -> str:
    parts = {
        "stage": step.name,
        "code": code_digest(step.stage.__module__),
        "libraries": libraries(step.stage.__module__),
        "settings": step.settings and step.settings.model_dump(mode="json"),
        "search": step.search and asdict(step.search),
        "inputs": step.input_values(step_key),
    }
    return digest(json.dumps(parts, sort_keys=True))
