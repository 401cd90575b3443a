# Plain `snakemake` finds this profile by itself. The workflow judges its results by their content,
# so Snakemake's notes on earlier runs, which a copy of the results lacks, are not to count.
rerun-triggers: mtime
ignore-incomplete: true  # every output is written atomically, and has checksums
nolock: true  # Snakemake's lock outlives a kill; the workflow locks the folder of results itself
