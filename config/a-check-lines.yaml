# What is a second A-check line worth, and a third? Two tails fall due on one day, and the hub has one line.
name: a-check-lines
instances: [instances/a-checks]
gap: 0
grid:
  what_if.set.checks_per_night.HUB/A: [1, 2, 3]
