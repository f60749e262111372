# An invented inbound milk run. Two trucks take empty containers from a plant
# to the suppliers in suppliers.csv, and bring full ones back to the line.
#
#   milkrun plan inbound.yaml --out inbound.json
#   milkrun run inbound.yaml
name: inbound
time_unit: min
cycle_start: "06:00"
period: 1440           # the round repeats daily
goods: dedicated       # each supplier's empties stay on the truck that loaded them
on_reject: keep        # a supplier whose request cannot be met keeps the old terms
on_late: serve         # a supplier that a delay makes late is still visited
divert: true           # a truck on its way may be sent elsewhere

depot: {id: plant, lat: 48.775, lon: 9.165, service: 20}

vehicles:
  - id: lift-truck
    capacity: 12       # containers
    skills: [lift]
    shift: ["06:00", "16:00"]
    trips: 3           # it unloads and reloads at the plant between two loops
    breaks: [{window: ["10:00", "12:30"], duration: 45}]
    distance_cost: 1.2 # for each km
    time_cost: 0.6     # for each minute
  - id: truck
    capacity: 12
    shift: ["06:00", "16:00"]
    trips: 3
    breaks: [{window: ["10:00", "12:30"], duration: 45}]
    distance_cost: 1
    time_cost: 0.6

# `demand` is the empties that go out, `pickup` the parts that come in, and
# `due` the time at which the line needs them.
customers: suppliers.csv

travel: {speed: 45, detour: 1.3, spread: [0.9, 1.25]}

events:
  # The seat maker calls: today its parts will not be ready before 10:30.
  - {at: "08:15", kind: window, customer: seats, window: ["10:30", "12:00"], once: true}
