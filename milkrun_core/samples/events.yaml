# What the telephone brings during the morning of day.yaml.
#
#   milkrun replan day.json events.yaml
- {at: "06:40", kind: delay, vehicle: van-1, by: [5, 10, 15]}
- {at: "07:10", kind: window, customer: 113, window: ["11:45", "13:00"]}
- {at: "07:30", kind: cancel, customer: 112, once: true}
