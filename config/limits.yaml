# What one more hangar slot, or ten more hours between checks, is worth in a week.
# A difference in cost counts only where it is larger than the runs' gaps; the comparison page shows both.
name: limits
instances: [instances/twin-limits]
gap: 0.0002
time_limit: 60
grid:
  what_if.add.checks_per_night.YVR: [0, 1]
  what_if.add.max_block_hours: [0, 10]
