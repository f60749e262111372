format: 1
name: every-key
period: 480
time_unit: min
cycle_start: "06:00"
window_rule: finish
goods: pooled
alpha: 0.25
move_penalty: 5
on_reject: drop
depot: {id: D, service: [5, 10, 15], end_place: yard}
vehicles:
  - {id: truck, capacity: [40, 4], fixed_cost: 10}
  - {id: van, count: 2, capacity: [30, 3], shift: ["06:30", "14:00"]}
customers:
  - {id: A, name: Bakery, demand: [10, 1], service: [4, 5, 6, 8], window: ["07:00", "09:00"]}
  - {id: B, demand: [45, 1.5], split: 10, service: 5, priority: 3}
  - {id: C, demand: [5, 0.5], service: 5, windows: [[0, 20], [200, 300]]}
  - {id: "007", place: C, demand: [5, 0.5], window: [250, 400]}
travel:
  places: [D, A, B, C, spare, yard]
  spread: [0.9, 1.2]
  typical:
    - [0, 20, 30, 40, 25, 5]
    - [20, 0, 15, null, 20, 20]
    - [30, 15, 0, 20, 10, 30]
    - [40, 35, 20, 0, 15, 40]
    - [25, 20, 10, 15, 0, 25]
    - [5, 20, 30, 40, 25, 0]
routes: {truck: [A, B, C], van-1: [B, "007"]}
events:
  - {at: 45, kind: relocate, customer: A, place: spare}
  - {at: 50, kind: delay, vehicle: truck, by: [5, 10, 20]}
  - {at: 100, kind: progress, vehicle: truck, customer: A}
  - {at: 101, kind: traffic, factor: 1.5, places: [C]}
  - {at: 102, kind: window, customer: C, window: [0, 30], once: true}
  - {at: 105, kind: breakdown, vehicle: van-1, after: B}
  - {at: 480, kind: order, customer: {id: E, place: A, demand: [5, 0.5]}}
  - {at: 481, kind: demand, customer: A, demand: [500, 1]}
  - {at: 482, kind: cancel, customer: "007"}
