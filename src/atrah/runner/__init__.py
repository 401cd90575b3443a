"""Run a graph of steps in this process. This is all that `solve` needs."""
