import shlex
import sys

# Snakemake puts this path into shell commands unquoted, which fails if the environment's has a space in it.
sys.executable = shlex.quote(sys.executable)


# A stage's output is a folder of Parquet tables, named by a digest of its inputs, settings and code.
wildcard_constraints:
    key="[0-9a-f]+",


# Steps that take less time than a cluster's queue.
localrules:
    instance,
    what_if,
    statistics,
    order,
    merge,
    best_run,
    shortlist,
    verify,
    publish,
    compare,
    thesis,


def cached(stage):
    return directory(f"{experiment.cache}/{stage}/{{key}}")


def log_of(stage):
    return f"{experiment.results}/logs/{stage}/{{key}}.log"


def benchmark_of(stage):
    return f"{experiment.results}/benchmarks/{stage}/{{key}}.tsv"
