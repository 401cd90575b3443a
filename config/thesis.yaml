# The thesis's experiments on twin. They end in results/thesis/thesis.html.
name: thesis
instances: [instances/twin]
thesis_tables: true
global_solve:
  list_gap: null  # widen L_aff only as far as a plan needs
variants:
  direct: {strategy: direct}
  direct-no-rounding: {strategy: direct, branch_and_price.rounding: false, gap: 0.00169}
  greedy: {strategy: greedy}
  greedy-random: {strategy: greedy, greedy.orders: [random, random, random]}
  enrichment: {strategy: enrichment}
  # Section 3.4.4: the greedy plan's checks, with every fleet allowed.
  reduced-checks: {strategy: greedy, solve_again: {fleets_per_flight: 9, plan_checks_only: true}}
  # Figure 3.3. With one fleet for each flight, the networks are those of section 3.4.4.
  fleets-1: {strategy: greedy, solve_again.fleets_per_flight: 1}
  fleets-2: {strategy: greedy, solve_again.fleets_per_flight: 2}
  fleets-3: {strategy: greedy, solve_again.fleets_per_flight: 3}
  fleets-4: {strategy: greedy, solve_again.fleets_per_flight: 4}
  fleets-5: {strategy: greedy, solve_again.fleets_per_flight: 5}
  fleets-6: {strategy: greedy, solve_again.fleets_per_flight: 6}
  fleets-7: {strategy: greedy, solve_again.fleets_per_flight: 7}
  fleets-8: {strategy: greedy, solve_again.fleets_per_flight: 8}
  fleets-9: {strategy: greedy, solve_again.fleets_per_flight: 9}
