"""Replans a running day. `decide.decide` shows the whole way of one event."""
