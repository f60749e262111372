# Capacities, fixed costs and rates by vehicle (Pessoa et al. 2018), from github.com/PyVRP/Instances.
instances: ["$MILKRUN_DATA/mixed-fleet/*.vrp"]
reference: $MILKRUN_DATA/mixed-fleet/reference.csv
solvers: [auto, pyvrp, {name: pyvrp, label: pyvrp-low, first_penalties: low}]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
