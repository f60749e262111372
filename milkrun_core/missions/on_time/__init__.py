"""Plans to a stated on-time rate, and gives the times that can be promised at that rate."""
