# 1,000 optional customers, from github.com/PyVRP/Instances. The cost includes the prizes skipped.
instances: ["$MILKRUN_DATA/prizes/*.vrp"]
reference: $MILKRUN_DATA/prizes/reference.csv
solvers: [auto, pyvrp, {name: pyvrp, label: pyvrp-low, first_penalties: low}]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
