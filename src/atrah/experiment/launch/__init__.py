"""`atrah run`: start Snakemake, show its progress, and say how it went."""
