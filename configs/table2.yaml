# The grid of the paper's Table 2: 6 to 18 nodes and 1 to 4 vehicles, each with a change of window and
# a change of place. The paper does not publish its instances, so these are generated ones. The routes in
# force are given: read the outcome of each decision, whether it is `proved`, and `decision_seconds`.
instances: ["../tests/cases/table2/*.json"]
solvers: [auto, cpsat, backtracking, lns]
time_limit: 1
