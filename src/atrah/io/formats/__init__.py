"""From bytes to grids of cells, and back, in each form that a table can be saved in."""
