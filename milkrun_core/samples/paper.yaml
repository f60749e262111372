# The example of Bocewicz, Nielsen, Smutnicki and Banaszak, "Out-plant milk-run-
# driven mission planning subject to dynamic changes of date and place delivery".
#
#   milkrun run paper.yaml
#
# The fleet, demands, service times, period, N8's windows and both events are the
# paper's. The coordinates and the other windows are a reconstruction: the paper
# does not print them, so they were fitted until its three published sets of
# routes were the optimal ones. That they come out again is no independent proof.
format: 1
name: paper
period: 1800      # seconds; the round repeats, and times count from its start
move_penalty: 0   # a stop may change vehicle for free

depot: {id: N1, x: 70, y: 10, service: 120}

vehicles:
  - {id: U1, capacity: 120}
  - {id: U2, capacity: 120}
  - {id: U3, capacity: 120}

customers:        # service must start and end inside the window
  - {id: N2,  x: 0,   y: 0,   demand: 30, service: 120, window: [640, 1240]}
  - {id: N3,  x: 150, y: 260, demand: 15, service: 120, window: [440, 1040]}
  - {id: N4,  x: 140, y: 100, demand: 30, service: 120, window: [920, 1520]}
  - {id: N5,  x: 200, y: 170, demand: 45, service: 120, window: [400, 1000]}
  - {id: N6,  x: 370, y: 10,  demand: 30, service: 120, window: [500, 1100]}
  - {id: N7,  x: 210, y: 360, demand: 45, service: 120, window: [760, 1360]}
  - {id: N8,  x: 380, y: 170, demand: 15, service: 120, window: [900, 1500]}
  - {id: N9,  x: 50,  y: 120, demand: 30, service: 120, window: [400, 1000]}
  - {id: N10, x: 250, y: 220, demand: 30, service: 120, window: [540, 1140]}

travel:
  speed: 1             # typical time = distance / speed
  spread: [0.8, 1.2]   # each leg takes from 80% to 120% of that

routes:           # the plan in force; without it, milkrun finds one
  U1: [N3, N9, N2]
  U2: [N5, N10, N7]
  U3: [N6, N8, N4]

events:           # `at` counts from the start of cycle 1
  - {at: 2300, kind: window, customer: N8, window: [1100, 1700]}   # a new date
  - {at: 4200, kind: relocate, customer: N10, x: 100, y: 170}      # a new place
