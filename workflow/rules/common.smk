from atrah.experiment.workflow.inputs import Inputs
from atrah.experiment.workflow.pipeline import Pipeline

# The pipeline reads the configuration files itself. Snakemake's `config` follows YAML 1.1, in
# which 60:00 is 3600 and the fleet 045 is 37.
pipeline = Pipeline(workflow)
experiment = pipeline.experiment
inputs = Inputs(pipeline, ancient)
reads = inputs.reads

FOLDER = experiment.folder
CACHE = experiment.cache
LOGS = experiment.results / "logs"


wildcard_constraints:
    key="[0-9a-f]+",


def plans_for_the_report(wildcards):
    """The plans for `--report`. They are no rule's output, because a run may have none."""
    plans = []
    for run, plan in inputs.finished_plans().items():
        plans.append(report(plan, category="Plans", labels={"run": run, "as": "table"}))
    return plans
