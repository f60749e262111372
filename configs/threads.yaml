# What a second thread is worth, on the instances of homberger.yaml.
instances: ["$MILKRUN_DATA/homberger/*_10_[14].vrp"]
reference: $MILKRUN_DATA/homberger/reference.csv
solvers:
  - {name: auto, label: one-thread-10s, threads: 1, time_limit: 10}
  - {name: auto, label: two-threads-6s, threads: 2, time_limit: 6}
seeds: [1, 2, 3]
missions: false
