# With no complete plan: why, and what would give one.
use rule instance as explain with:
    output:
        cached("explain"),
    log:
        log_of("explain"),
    benchmark:
        benchmark_of("explain")


# Link the routes into rotations, and judge the plan by every rule.
use rule instance as verify with:
    output:
        cached("verify"),
    log:
        log_of("verify"),
    benchmark:
        benchmark_of("verify")


rule publish:
    """Write summary.json and, beside it, plan.csv if there is a complete plan."""
    input:
        experiment.run_inputs,
    output:
        update(f"{experiment.folder}/{{run}}/summary.json"),
    log:
        f"{experiment.results}/logs/publish/{experiment.folder.name}/{{run}}.log",
    benchmark:
        f"{experiment.results}/benchmarks/publish/{experiment.folder.name}/{{run}}.tsv"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        run=experiment.run,
        key=experiment.run_key,
        cache=experiment.run_cache,
    script:
        "../scripts/publish.py"
