"""What only a dated period needs.

A period becomes a network like a week's by way of a *depot*, a made-up station. Each tail has a
task that leads from the depot to where it stands (`starts`), and the last task of its line has a
copy that leads back there. Only at the depot do aircraft go on from the network's end to its
start, so every line is a rotation that takes one aircraft.

Most tails of a fleet share a flow (`shared_flow`). A tail with work, bans, fixed flights or an end
station gets a flow of its own (`private_flow`) if there is room for that (`flows`).
"""
