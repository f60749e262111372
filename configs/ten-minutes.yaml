# Ten minutes on four instances of homberger.yaml: the first of each class whose customers are not clustered.
instances: ["$MILKRUN_DATA/homberger/R*_10_1.vrp"]
reference: $MILKRUN_DATA/homberger/reference.csv
solvers: [auto, pyvrp]
seeds: [1]
time_limit: 600
missions: false  # each would hold the whole matrix
