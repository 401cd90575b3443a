# The rule of every other stage inherits from this one, and gives its own inputs and name. Its
# output is a folder of Parquet tables, and `key` is a digest of all that they depend on.
rule instance:
    """Read and validate the tables, or import a schedule."""
    input:
        tables=inputs.tables,
        outdated=inputs.outdated_stage,
    output:
        directory(f"{CACHE}/<stage>/{{key}}"),
    log:
        f"{LOGS}/<stage>/{{key}}.log",
    pathvars:
        stage="instance",
    group:
        pipeline.group
    threads: pipeline.threads
    resources:
        mem_mb=pipeline.megabytes,
        runtime=pipeline.minutes,
    script:
        "../scripts/stage.sh"


use rule instance as what_if with:
    """The instance with a run's changes."""
    input:
        unpack(reads(instance="instance")),
    pathvars:
        stage="what_if",


use rule instance as network with:
    """A time-space network for each fleet and route start day."""
    input:
        unpack(reads(instance="instance | what_if")),
    pathvars:
        stage="network",


use rule instance as bound with:
    """A lower bound for the whole instance, and a ranking of its options."""
    input:
        unpack(reads(network="network")),
    pathvars:
        stage="bound",
