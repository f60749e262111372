# milkrun compare compare.yaml --out results
instances:
  - generate: {customers: 20, seed: 1}
  - generate: {customers: 60, seed: 2}
solvers:
  - greedy
  - savings
  - {name: savings, label: savings-once, rounds: 1}
seeds: [1, 2]
time_limit: 2
