rule compare:
    """All runs in one table and on one page."""
    input:
        experiment.summaries(),
    output:
        update(f"{experiment.folder}/comparison.html"),
        update(f"{experiment.folder}/comparison.csv"),
        update(f"{experiment.folder}/comparison.parquet"),
    log:
        f"{experiment.results}/logs/compare/{experiment.folder.name}.log",
    benchmark:
        f"{experiment.results}/benchmarks/compare/{experiment.folder.name}.tsv"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        labels=experiment.labels,
        key=experiment.report_key,
    script:
        "../scripts/compare.py"


rule thesis:
    """The runs, laid out as the thesis's tables and figures."""
    input:
        experiment.summaries(),
    output:
        update(f"{experiment.folder}/thesis.html"),
    log:
        f"{experiment.results}/logs/thesis/{experiment.folder.name}.log",
    benchmark:
        f"{experiment.results}/benchmarks/thesis/{experiment.folder.name}.tsv"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        labels=experiment.labels,
        key=experiment.report_key,
        cache=experiment.cache,
    script:
        "../scripts/thesis.py"
