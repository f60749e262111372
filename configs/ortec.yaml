# Real, asymmetric road times from ORTEC (EURO Meets NeurIPS 2022, CC BY-NC), from
# github.com/ortec/euro-neurips-vrp-2022-quickstart. As in the competition, the fleet has no limit.
instances: ["$MILKRUN_DATA/ortec/ORTEC-*.txt"]
reference: $MILKRUN_DATA/ortec/reference.csv
solvers: [auto, pyvrp, {name: pyvrp, label: pyvrp-low, first_penalties: low}, ortools-routing, vroom]
seeds: [1, 2, 3]
time_limit: 5
