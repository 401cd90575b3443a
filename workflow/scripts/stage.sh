# Compute one stage from its inputs in the cache, and add its output there.
source "${snakemake[scriptdir]}/hand_over.sh"

hand_over stage --key="${snakemake_wildcards[key]}" --threads="${snakemake[threads]}"
