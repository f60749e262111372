# Ordered fuzzy numbers against classical ones: the width of the schedule after 20 cycles, and the cycle
# in which each arithmetic stops certifying it. The first three share each solve; `crisp` plans for the
# typical times alone.
instances:
  - ../milkrun_core/samples/paper.yaml
  - generate: {name: n20-spread5-seed1, customers: 20, spread: [0.95, 1.05], seed: 1}
  - generate: {name: n20-spread5-seed2, customers: 20, spread: [0.95, 1.05], seed: 2}
  - generate: {name: n20-spread20-seed1, customers: 20, spread: [0.8, 1.2], seed: 1}
  - generate: {name: n20-spread20-seed2, customers: 20, spread: [0.8, 1.2], seed: 2}
  - generate: {name: n20-spread40-seed1, customers: 20, spread: [0.6, 1.4], seed: 1}
  - generate: {name: n20-spread40-seed2, customers: 20, spread: [0.6, 1.4], seed: 2}
  - generate: {name: n60-spread5-seed1, customers: 60, spread: [0.95, 1.05], seed: 1}
  - generate: {name: n60-spread5-seed2, customers: 60, spread: [0.95, 1.05], seed: 2}
  - generate: {name: n60-spread20-seed1, customers: 60, spread: [0.8, 1.2], seed: 1}
  - generate: {name: n60-spread20-seed2, customers: 60, spread: [0.8, 1.2], seed: 2}
  - generate: {name: n60-spread40-seed1, customers: 60, spread: [0.6, 1.4], seed: 1}
  - generate: {name: n60-spread40-seed2, customers: 60, spread: [0.6, 1.4], seed: 2}
solvers: [auto]
arithmetics: [ofn, triangular, triangular-max, crisp]
cycles: 20
time_limit: 1
