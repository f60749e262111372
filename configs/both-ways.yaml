# Every stop delivers and collects (Montané and Galvão 2006), as distributed with Keld Helsgaun's LKH-3.
instances: ["$MILKRUN_DATA/both-ways/*.vrpspd"]
reference: $MILKRUN_DATA/both-ways/reference.csv
solvers: [auto, pyvrp, {name: pyvrp, label: pyvrp-low, first_penalties: low}, vroom]
seeds: [1, 2, 3]
time_limit: 10
missions: false  # each would hold the whole matrix
