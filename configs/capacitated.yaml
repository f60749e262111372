# No windows, 100 to 700 customers (Uchoa et al. 2017), from github.com/PyVRP/Instances.
instances: ["$MILKRUN_DATA/capacitated/*.vrp"]
reference: $MILKRUN_DATA/capacitated/reference.csv
solvers: [auto, hgs, pyvrp]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
