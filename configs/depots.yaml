# Several depots and a longest duration (Vidal et al. 2013), from github.com/PyVRP/Instances.
instances: ["$MILKRUN_DATA/depots/*.vrp"]
reference: $MILKRUN_DATA/depots/reference.csv
solvers: [auto, pyvrp, {name: pyvrp, label: pyvrp-low, first_penalties: low}]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
