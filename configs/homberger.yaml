# Instances of 1,000 customers (Gehring and Homberger 1999), from github.com/PyVRP/Instances:
# the first and the fourth of each of the six classes.
instances: ["$MILKRUN_DATA/homberger/*_10_[14].vrp"]
reference: $MILKRUN_DATA/homberger/reference.csv
solvers: [auto, pyvrp, {name: pyvrp, label: pyvrp-low, first_penalties: low}, ortools-routing, vroom]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
