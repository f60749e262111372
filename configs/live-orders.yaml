# New orders against a running plan of 1,000 customers, with a twentieth of a second for each.
instances:
  - generate: {customers: 1000, events: 40, kinds: [order], seed: 1}
solvers: [auto, greedy]
seeds: [1, 2, 3]
time_limit: 3
decision_limit: 0.05
cycles: 1
