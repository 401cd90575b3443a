"""From a grid of cells to named columns, whose faults know their file and row."""
