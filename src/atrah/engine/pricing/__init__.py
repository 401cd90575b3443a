"""Whole routes as paths through the layers, and as columns of a program."""
