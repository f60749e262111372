"""The integer engine: the `Problem` that solvers are given, its verifier, its timing, and insertion."""
