# Algorithm 3.2 on twin, for three values of the longest wait T.
name: enrichment
instances: [instances/twin]
strategy: enrichment
grid:
  enrichment.longest_wait_minutes: [360, 720, 1440]
