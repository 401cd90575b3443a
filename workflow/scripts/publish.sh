# Write one run's plan, summary and page.
source "${snakemake[scriptdir]}/hand_over.sh"

hand_over publish --run="${snakemake_wildcards[run]}" --key="${snakemake_params[key]}"
