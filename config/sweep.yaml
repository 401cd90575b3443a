# Two strategies, a what-if and two seeds on the example week: 12 runs.
name: sweep
instances: [instances/example]
variants:
  guided: {strategy: guided, gap: 0}
  direct: {strategy: direct}
grid:
  what_if.add.aircraft.T4: [-1, 0, 1]
seeds: [0, 1]
