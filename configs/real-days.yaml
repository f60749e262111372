# Generated days of 200 stops with breaks, skills and shipments, against VROOM's best level.
# The gap is to the better of the two runs. Read VROOM's `seconds`: it stops when its level is done.
instances:
  - generate: {name: day-1, customers: 200, rules: [breaks, skills, shipments], seed: 1}
  - generate: {name: day-2, customers: 200, rules: [breaks, skills, shipments], seed: 2}
  - generate: {name: day-3, customers: 200, rules: [breaks, skills, shipments], seed: 3}
  - generate: {name: day-4, customers: 200, rules: [breaks, skills, shipments], seed: 4}
  - generate: {name: day-5, customers: 200, rules: [breaks, skills, shipments], seed: 5}
  - generate: {name: day-6, customers: 200, rules: [breaks, skills, shipments], seed: 6}
solvers:
  - {name: auto, time_limit: 3}
  - {name: vroom, exploration: 5, time_limit: 120}
cycles: 1
