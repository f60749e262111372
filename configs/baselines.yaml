# Ordered fuzzy numbers against flat padding, and against means and variances, on random days.
# milkrun compare configs/baselines.yaml --paper tables
instances:
  - {generate: {customers: 20, vehicles: 8, window: 60}, count: 10}
solvers: [lns]
iterations: 1000
seeds: [1, 2, 3]
arithmetics: [ofn, padded, random]
sweep:
  spread: [[0.9, 1.3], [0.8, 1.6]]
  alpha: [0, 0.5]
simulate: 2000
cycles: 1
missions: false
