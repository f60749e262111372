"""Reads each kind of cell: numbers, quantities, dates, times, windows and positions."""
