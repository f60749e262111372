# A quick comparison that needs no outside data:
#   milkrun compare compare.yaml --out results
name: quick
instances:
  - paper.yaml
  - generate: {customers: 12, seed: 1}
  - generate: {customers: 25, seed: 2}
  - generate: {customers: 50, seed: 3, events: 3}
solvers: [greedy, lns, cpsat]
arithmetics: [ofn, triangular]
seeds: [1, 2]
time_limit: 0.5
