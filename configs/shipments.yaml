# Pickup and delivery pairs (Li and Lim 2001), against SINTEF's records. Each vehicle used costs 10,000.
instances: ["$MILKRUN_DATA/shipments/*.txt"]
reference: $MILKRUN_DATA/shipments/reference.csv
solvers: [auto, pyvrp, {name: pyvrp, label: pyvrp-low, first_penalties: low}, vroom]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
