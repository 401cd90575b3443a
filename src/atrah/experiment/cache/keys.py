"""The keys of the cache. Runs whose steps have the same key share that step's output."""

import json
from dataclasses import asdict
from functools import cache

from atrah.runner.code import code_digest, digest, libraries
from atrah.stages.step import Step


@cache
def step_key(step: Step) -> str:
    """A digest of all that a step's output depends on."""
    module = step.stage.__module__
    parts = {
        "stage": step.name,
        "code": code_digest(module),
        "libraries": libraries(module),
        "settings": step.settings.model_dump(mode="json") if step.settings else None,
        "search": asdict(step.search) if step.search else None,
        "inputs": step.input_values(step_key),
    }
    return digest(json.dumps(parts, sort_keys=True))
