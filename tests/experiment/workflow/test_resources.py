from collections import defaultdict

from atrah.experiment.workflow import resources
from tests.experiment.experiments import experiment
from tests.weeks import SMALL, TWIN


def test_resources_grow_with_the_instance_and_on_a_retry(tmp_path):
    sweep = experiment(tmp_path, "time_limit: null", instances=(SMALL[3], TWIN))
    small, large = [key for key, step in sweep.steps.items() if step.name == "improve"]
    for resource in (resources.megabytes, resources.minutes):
        for_small, for_large, for_retry = [
            resource(sweep.step(key), sweep.option_count(key), attempt)
            for key, attempt in [(small, 1), (large, 1), (large, 2)]
        ]
        assert for_small < for_large < for_retry


def test_short_stages_that_serve_the_same_runs_share_a_cluster_job(tmp_path):
    sweep = experiment(tmp_path, "seeds: [0, 1]", instances=(SMALL[3], TWIN))
    groups = resources.cluster_groups(sweep)
    stages_of_job = defaultdict(list)
    for key, step in sweep.steps.items():
        stages_of_job[groups.get(key, key)].append(step.name)
    shared = ["instance", "network", "bound", "shortlist"]
    ending = ["explain", "verify", "polish"]
    small = [["plan", "improve", *ending]] * 2
    large = [["plan"], ["improve"], ending] * 2
    assert list(stages_of_job.values()) == [shared, *small, shared, *large]
