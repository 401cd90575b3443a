rule compare:
    """All runs and variants, in tables and on one page."""
    input:
        summaries=inputs.summaries,
        outdated=inputs.outdated_page("comparison.html"),
    output:
        page=update(report(f"{FOLDER}/comparison.html", category="Comparison")),
        runs=update(report(f"{FOLDER}/comparison.csv", category="Comparison")),
        typed_runs=update(f"{FOLDER}/comparison.parquet"),
        variants=update(report(f"{FOLDER}/variants.csv", category="Comparison")),
    log:
        f"{LOGS}/compare/{FOLDER.name}.log",
    localrule: True
    params:
        key=pipeline.experiment_key,
    script:
        "../scripts/compare.sh"


rule thesis:
    """The runs, laid out as the thesis's tables and figures."""
    input:
        summaries=inputs.summaries,
        outdated=inputs.outdated_page("thesis.html"),
    output:
        page=update(report(f"{FOLDER}/thesis.html", category="Comparison")),
    log:
        f"{LOGS}/thesis/{FOLDER.name}.log",
    localrule: True
    params:
        key=pipeline.experiment_key,
    script:
        "../scripts/thesis.sh"
