# The shortest round serves the clinic second, after 70 minutes. Its vaccines may ride for only 55.
period: 480
time_unit: min
cycle_start: "06:00"
depot: {id: depot, x: 0, y: 0}
vehicles: [{id: van}]
customers:
  - {id: bakery, x: 30, y: 0}
  - {id: clinic, x: 30, y: 40, max_ride: 55}
  - {id: florist, x: 0, y: 40}
events:
  - {at: "06:00", kind: order, customer: {id: dairy, x: -40, y: 0, max_ride: "0:45"}}
  - {at: "06:00", kind: order, customer: {id: kiosk, x: 10, y: 0}}
