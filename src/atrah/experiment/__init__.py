"""Experiments: many runs from one configuration, made by Snakemake with a shared cache."""
