"""Uses every name of the Python interface that release 0.1.0 documents."""

import pandas as pd

import atrah

tables = {
    name: pd.read_csv(f"week/{name}.csv", dtype=str)
    for name in ("flights", "fleets", "options", "bases")
}
result: atrah.Result = atrah.solve(
    tables,
    "out",
    strategy="guided",
    time_limit=60,
    gap=0,
    seed=1,
    cores=1,
    start="plan/plan.csv",
    settings={"guided": {"patience": 20}},
    progress=False,
)
result.write("copy")
print(
    result.status,
    result.cost,
    result.lower_bound,
    result.gap,
    len(result.plan),
    result.summary["format_version"],
)
print(result.headline().split(",")[0])

verdict: atrah.Verdict = atrah.check("week", result.plan.assign(check_after=False))
print(verdict.valid, verdict.breaches[0].rule, bool(verdict.breaches[0].cause))
verdict = atrah.check("week", "copy/plan.csv")
print(verdict.valid, verdict.cost, verdict.aircraft)
try:
    atrah.solve("nowhere")
except atrah.InputError as error:
    print(len(error.faults))
