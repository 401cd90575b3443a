"""The Python interface."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from atrah.dotted import nested
from atrah.io.formats.atomic import require_writable
from atrah.io.formats.grids import columns_grid
from atrah.io.tables.plan import in_names_of, plan_of, sheet_of_plan
from atrah.model.errors import InputError
from atrah.model.verify import verify
from atrah.model.verify.verdict import Verdict
from atrah.report.made_with import Judging
from atrah.report.result import Result
from atrah.runner.local import LocalRun
from atrah.runner.progress import Progress
from atrah.runner.run import Run
from atrah.runner.validation import Origin, validated
from atrah.runner.what_if_file import with_what_if_file
from atrah.stages.instance import Source
from atrah.stopwatch import now
from atrah.strategies.settings import RunSettings, available_cores

if TYPE_CHECKING:
    import pandas as pd

Week: TypeAlias = "str | Path | Mapping[str, pd.DataFrame]"


def solve(
    instance: Week,
    out: str | Path | None = None,
    *,
    strategy: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int | None = None,
    cores: int | None = None,
    start: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: bool = False,
) -> Result:
    """Plan a week: a folder of tables, a workbook, or DataFrames by table name. With `out`, write the result there.

    `settings` takes any key of a run, nested or dotted; the named arguments override it.
    Raises `InputError` for bad input. Ctrl-C ends the search and returns the best plan so far.
    """
    named = {
        "strategy": strategy,
        "time_limit": time_limit,
        "gap": gap,
        "seed": seed,
        "cores": cores,
        "start": start,
    }
    return solve_since(now(), instance, out, settings or {}, named, progress=progress)


def solve_since(
    started: float,
    instance: Week,
    out: str | Path | None,
    settings: Mapping[str, Any],
    named: Mapping[str, Any],
    *,
    progress: bool,
) -> Result:
    """As `solve`, with a clock that began earlier."""
    given = {**settings, **{key: value for key, value in named.items() if value is not None}}
    source = _source(instance)
    chosen = validated(RunSettings, nested(given, {"cores": available_cores()}), Origin())
    run = Run(source, with_what_if_file(chosen, Origin()))
    if folder := Path(out) if out else None:
        require_writable(folder)
    return LocalRun(run, started, Progress() if progress else None, folder).to_the_end()


def check(
    instance: Week,
    plan: "str | Path | pd.DataFrame",
    *,
    what_ifs: bool | None = None,
) -> Verdict:
    """Judge a plan from anywhere: a file, a result's folder or a DataFrame.

    The what-ifs in the `summary.json` beside the plan are applied if they belong to it, and a
    warning says so. `what_ifs=False` never applies them, and `what_ifs=True` always does.
    Raises `InputError` if the instance or the plan cannot be read.
    """
    source = _source(instance)
    week = source.read_and_warn(Path(plan) if isinstance(plan, str | Path) else None)
    if isinstance(plan, str | Path):
        return verify(*Judging(week, source.digests, what_ifs).read(Path(plan)))
    if what_ifs:
        raise InputError("a DataFrame has no summary with what-ifs; name the result's folder")
    return verify(
        week, in_names_of(week, plan_of(sheet_of_plan(columns_grid("the plan", _columns(plan)))))
    )


def _source(instance: Week) -> Source:
    if isinstance(instance, Mapping):
        return Source.of({name: _columns(table) for name, table in instance.items()})
    return Source.at(Path(instance))


def _columns(table: "pd.DataFrame") -> dict[Any, list[Any]]:
    table = table.reset_index(drop=not any(table.index.names))
    if table.columns.has_duplicates:
        raise InputError(
            f"the column {table.columns[table.columns.duplicated()][0]!r} is repeated; keep one"
        )
    return {
        name: [
            None if missing else value
            for value, missing in zip(column.tolist(), column.isna(), strict=True)
        ]
        for name, column in table.items()
    }
