# Split deliveries from the 12th DIMACS challenge, by way of github.com/HUST-Smart/Alkaid-SDVRP.
# No peer can split a demand.
instances: ["$MILKRUN_DATA/split/*.sd", "$MILKRUN_DATA/split/*.cri"]
reference: $MILKRUN_DATA/split/reference.csv
solvers: [auto]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
