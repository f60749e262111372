# The evidence for ordered fuzzy numbers, as one report:
#   milkrun compare configs/evidence.yaml --report evidence.html --paper evidence
instances:
  # The paper's example with its two disturbances, and its Figs. 1 and 4.
  - {file: ../milkrun_core/samples/paper.yaml, group: example, show: true}
  # The grid of its Table 2. The paper does not publish its instances, so these are generated ones.
  - {file: "../tests/cases/table2/*.json", group: table 2}
  # Every arithmetic plans these days, and each plan is driven on the same random days.
  - {generate: {customers: 20, vehicles: 8, window: 60, spread: [0.8, 1.6]}, count: 20, group: generated days}
solvers: [auto]
arithmetics: [ofn, triangular, triangular-max, crisp, padded, random]
iterations: 2000
simulate: 2000
missions: false
