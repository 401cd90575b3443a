"""Time-space networks as NumPy arrays, and the routings that run through them.

Begin with `network`, which defines tasks, options and ages. `layers` unfolds a network into one
acyclic network for each fleet and route start day, and `timelines` gives those their nodes and
ground arcs. A `routing` is a solution. `build` leads from an instance to its network and from a
routing back to a plan, through the room `week` or the room `period`.
"""
