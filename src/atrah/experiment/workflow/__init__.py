"""What the Snakefile and its rules ask of an experiment."""
