# Lay the runs out as the thesis's tables and figures.
source "${snakemake[scriptdir]}/hand_over.sh"

hand_over thesis --key="${snakemake_params[key]}"
