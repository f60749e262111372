"""Turns what is open in a day into the integer `Problem` that solvers are given."""
