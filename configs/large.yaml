# 10,000 generated customers. The gap is to the better of the two runs.
instances:
  - generate: {customers: 10000, seed: 1}
solvers:
  - {name: auto, threads: 2}
  - pyvrp
seeds: [1, 2, 3]
time_limit: 60
grace: 240  # PyVRP cannot be stopped while it builds its first solution
cycles: 1
