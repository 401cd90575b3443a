"""Aims that leave the cost alone: few rotations, an earlier plan's connections, little delay."""
