# As robust.yaml, but any two legs of a route may be slow and the others are typical (`slow_legs: 2`).
# The reference costs are Joo and Lee's proved optima. No peer has this rule.
instances: ["$MILKRUN_DATA/slow-legs/*.json"]
reference: $MILKRUN_DATA/slow-legs/reference.csv
solvers: [auto]
seeds: [1, 2, 3]
time_limit: 2
