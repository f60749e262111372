# 10,000 generated customers with trips, breaks and pickups. No peer has all three rules.
instances:
  - generate: {customers: 10000, rules: [trips, breaks, pickups], seed: 1}
solvers:
  - {name: auto, threads: 2}
time_limit: 60
cycles: 1
