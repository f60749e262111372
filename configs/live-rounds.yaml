# New orders against a running plan of 1,000 customers with trips, breaks and pickups, with a twentieth of a
# second for each.
instances:
  - generate: {customers: 1000, events: 40, kinds: [order], rules: [trips, breaks, pickups], seed: 1}
solvers: [auto]
seeds: [1, 2, 3]
time_limit: 10
decision_limit: 0.05
cycles: 1
