"""Time-space networks as NumPy arrays, and the routings that run through them."""
