# Compare all runs of the experiment, in tables and on one page.
source "${snakemake[scriptdir]}/hand_over.sh"

hand_over compare --key="${snakemake_params[key]}"
