"""Find the what-ifs that a plan was made with, in the summary beside it."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from atrah.diagnosis.changes import BadChangeError, changed
from atrah.diagnosis.what_if import WhatIf
from atrah.io.formats.files import read_bytes
from atrah.io.tables.plan import matched_to, plan_file, read_plan
from atrah.model.errors import Fault, InputError, note
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.verify import verify
from atrah.report.fingerprints import limits_fingerprint, plan_fingerprint

_MOST_NAMED = 3
_COST_TOLERANCE = 1e-6
_SWITCH_ON = "--what-ifs (in Python, what_ifs=True)"
_SWITCH_OFF = "--no-what-ifs (in Python, what_ifs=False)"


@dataclass(frozen=True)
class Judging:
    """How to choose the instance that a plan is held against."""

    instance: Instance
    """The instance as its tables have it, before any what-if."""
    digests: dict[str, str]
    """The digests of the instance's tables, by name."""
    what_ifs: bool | None = None
    """Whether to apply the what-ifs of the plan's summary. None applies them where they fit."""

    def read(self, path: Path) -> tuple[Instance, Plan]:
        """Read the plan in a file or a result's folder, and choose the instance to judge it by.

        If the summary has what-ifs, a note says whether they were applied.
        """
        path = plan_file(path)
        plan = matched_to(self.instance, read_plan(path))
        if self.what_ifs is False:
            return self.instance, plan
        try:
            return self._with_what_ifs(path, plan), plan
        except InputError as error:
            if self.what_ifs:
                raise
            note(f"{error}. The plan is held against the tables as they are.")
            return self.instance, plan

    def _with_what_ifs(self, path: Path, plan: Plan) -> Instance:
        """Apply the summary's what-ifs, or raise an InputError that says why not."""
        file = path.with_name("summary.json")
        if not file.exists() and not self.what_ifs:
            return self.instance
        summary, what_if = _read_summary(file)
        if what_if == WhatIf():
            return self.instance
        try:
            revised = changed(self.instance, what_if)
        except BadChangeError as error:
            cause = f"its what-ifs do not fit this instance ({': '.join(error.args)})"
            raise InputError(Fault(str(file), cause)) from None
        doubt = None if self.what_ifs else self._doubt(summary, what_if, revised, path, plan)
        if doubt:
            cause = f"its what-ifs ({_in_words(what_if)}) were not applied, since {doubt}"
            raise InputError(Fault(str(file), f"{cause}; {_SWITCH_ON} applies them"))
        applied = f"Applied the what-ifs of {file}: {_in_words(what_if)}"
        note(f"{applied}. {_SWITCH_OFF} leaves them out.")
        return revised

    def _doubt(
        self,
        summary: dict[str, Any],
        what_if: WhatIf,
        revised: Instance,
        path: Path,
        plan: Plan,
    ) -> str | None:
        """Say why the what-ifs may not be meant for this plan and instance, or give None."""
        if fingerprints := summary.get("fingerprints"):
            is_its_plan = fingerprints.get("plan") == plan_fingerprint(revised, plan)
            is_its_instance = fingerprints.get("limits") == limits_fingerprint(revised)
        else:  # a summary of 0.1.0 or 0.2.0
            is_its_plan = path.stem == "plan" and _has_cost(revised, plan, summary.get("cost"))
            is_its_instance = _without_delays(summary["inputs"]) == _without_delays(self.digests)
        if not is_its_plan:
            return f"it may tell of another plan than {path.name} now holds"
        # Setting a value twice does no harm, and adding an amount twice does.
        if what_if.adds_amounts() and not is_its_instance:
            return "the tables are not those of that run, and may hold the added amounts already"
        return None


def _read_summary(file: Path) -> tuple[dict[str, Any], WhatIf]:
    content = read_bytes(file)
    try:
        summary = json.loads(content)
        summary["inputs"] = dict(summary["inputs"])
        summary["fingerprints"] = dict(summary.get("fingerprints", {}))
        what_if = WhatIf.model_validate(summary["settings"]["what_if"])
        return summary, what_if.without_zero_additions()
    except (ValueError, KeyError, TypeError, RecursionError):
        cause = "its what-ifs cannot be read: it is damaged, or from another or newer program"
        raise InputError(Fault(str(file), cause)) from None


def _has_cost(instance: Instance, plan: Plan, cost: object) -> bool:
    true_cost = verify(instance, plan).cost
    if true_cost is None or not isinstance(cost, int | float):
        return False
    return math.isclose(true_cost, cost, abs_tol=_COST_TOLERANCE)


def _without_delays(digests: dict[str, str]) -> dict[str, str]:
    return {table: digest for table, digest in digests.items() if not table.endswith("delays")}


def _in_words(what_if: WhatIf) -> str:
    parts = []
    for key, value in what_if.assignments().items():
        if len(value) > _MOST_NAMED:
            parts.append(f"{key} for {len(value):,} names")
        else:
            parts.append(f"{key}={json.dumps(value, ensure_ascii=False)}")
    return ", ".join(parts)
