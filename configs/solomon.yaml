# Solomon's 56 instances of 100 customers (Solomon 1987), from github.com/PyVRP/VRPLIB.
# Distances are truncated to one decimal, as in the best-known costs.
instances: ["$MILKRUN_DATA/solomon/*.txt"]
reference: $MILKRUN_DATA/solomon/reference.csv
solvers: [auto, pyvrp, ortools-routing, vroom]
seeds: [1, 2, 3]
time_limit: 2
