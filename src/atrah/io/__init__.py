"""Reading and writing files: `formats` gives grids, `sheets` columns, and `tables` instances."""
