# What the order of the fleets does to the greedy runs.
name: orders
instances: [instances/twin]
strategy: greedy
variants:
  derived: {}
  table-3.5:
    greedy.orders:
      - [76P, "767", 74E, "744", "333", 76C, "763", "343", 76B]
      - ["767", 76P, "744", 74E, "763", 76C, "333", 76B, "343"]
      - [74E, "744", 76P, "767", "333", 76C, "763", "343", 76B]
  five-random:
    greedy.orders: [random, random, random, random, random]
