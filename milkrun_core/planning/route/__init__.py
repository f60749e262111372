"""The route model: a vehicle's stops, their times and loads, and the limits that they must keep."""
