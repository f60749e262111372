"""Travel times and costs between places, as fuzzy values and as integer ticks."""
