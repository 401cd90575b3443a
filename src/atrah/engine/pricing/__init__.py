"""Whole routes: as paths through the layers, as columns of a program, and how to find them."""
