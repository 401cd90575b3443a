rule instance:
    """Read and validate the tables. Every other stage is this rule under another name."""
    input:
        unpack(experiment.inputs),
    output:
        cached("instance"),
    log:
        log_of("instance"),
    benchmark:
        benchmark_of("instance")
    threads: experiment.threads
    resources:
        mem_mb=experiment.megabytes,
        runtime=experiment.minutes,
    params:
        cache=experiment.step_cache,
    script:
        "../scripts/run_step.py"


# A time-space network for each fleet and route start day.
use rule instance as network with:
    output:
        cached("network"),
    log:
        log_of("network"),
    benchmark:
        benchmark_of("network")


# A lower bound for the whole instance, and a ranking of its options.
use rule instance as bound with:
    output:
        cached("bound"),
    log:
        log_of("bound"),
    benchmark:
        benchmark_of("bound")


# The instance with a run's changes.
use rule instance as what_if with:
    output:
        cached("what_if"),
    log:
        log_of("what_if"),
    benchmark:
        benchmark_of("what_if")
