# Five real days of deliveries in Athens, with optimistic, likely and pessimistic travel times
# (Vrani, Apostolidis, Kapoutsis and Kosmatopoulos, Data in Brief 61, 2025, 111762), from
# github.com/annavrani/Delivering-Data. Each day is an instance file with 15 vans of 600 kg and 3 m3 and
# a period of 480 minutes; the data itself names no fleet.
instances: ["$MILKRUN_DATA/athens/day-?.json"]
reference: $MILKRUN_DATA/athens/reference.csv
solvers:
  - auto
  - pyvrp
  - {name: pyvrp, label: pyvrp-low, first_penalties: low}  # here far better than PyVRP's own start
  - ortools-routing
  - vroom
seeds: [1, 2, 3]
time_limit: 1
