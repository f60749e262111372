# Solomon instances in which orders arrive during the cycle, from github.com/ralucanecula/DVRPTW_ACS, as
# instance files whose fleet is that of the best static plan. Read the `rejected` and `deferred` columns.
instances: ["$MILKRUN_DATA/orders/*.json"]
solvers: [auto, greedy, pyvrp]
seeds: [1, 2, 3, 4, 5]
time_limit: 0.2
