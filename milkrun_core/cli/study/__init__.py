"""The commands that study plans and compare solvers."""
