# Solomon's first 25 customers with each leg up to 25% slower, from github.com/chungmoklee/RDVRPTW (Joo and
# Lee), as instance files with `spread: [1, 1.25]`. The reference costs are their proved optima.
instances: ["$MILKRUN_DATA/robust/*.json"]
reference: $MILKRUN_DATA/robust/reference.csv
solvers: [auto, pyvrp]
seeds: [1, 2, 3]
time_limit: 3
