"""Questions about plans: growth, simulation, sizing, generated instances and comparisons."""
