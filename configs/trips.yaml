# Reloads and release times (Yang 2023), from github.com/PyVRP/Instances.
instances: ["$MILKRUN_DATA/trips/*.vrp"]
reference: $MILKRUN_DATA/trips/reference.csv
solvers: [auto, pyvrp, {name: pyvrp, label: pyvrp-low, first_penalties: low}]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
