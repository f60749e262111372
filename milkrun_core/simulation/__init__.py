"""Replays a plan on many random days, and counts what is late."""
