# An invented morning of a bakery, whose orders are in orders.csv.
#
#   milkrun plan day.yaml --out day.json
#   milkrun export day.json
#   milkrun replan day.json events.yaml
name: bakery
time_unit: min
cycle_start: "06:00"   # so that times can be clock times
period: 1440           # the round repeats daily
goods: dedicated       # an order stays on the van that loaded it
on_reject: keep        # a customer whose request cannot be met keeps the old terms
divert: true           # a van on its way may be sent elsewhere

depot: {id: bakery, lat: 52.1061, lon: 5.0712, service: 15}

vehicles:
  - {id: van, count: 3, capacity: 45, shift: ["06:00", "14:00"]}

customers: orders.csv

travel:
  speed: 35            # km/h
  detour: 1.3          # roads are this much longer than a straight line
  spread: [0.85, 1.4]  # a leg takes from 85% to 140% of its typical time
