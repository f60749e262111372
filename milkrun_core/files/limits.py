"""The limits on input, each well above real use. `docs/reference.md` states them."""

MEGABYTE = 1_000_000

FILE_BYTES = 200 * MEGABYTE
MISSION_BYTES = 2000 * MEGABYTE
"""A mission holds every matrix that its instance named, so it may be larger than any one input."""
YAML_BYTES = 20 * MEGABYTE
WORKBOOK_BYTES = 200 * MEGABYTE
"""Unpacked."""

NESTING = 32
ALIASED_VALUES = 1_000_000
"""All the values that a YAML file's aliases stand for."""
ENTRIES = 20_000
"""In any one list."""
MAPPINGS = 100_000
"""In any one file but a mission."""
LISTS_AND_TEXTS = 3_000_000
"""In any one JSON file but a mission."""

CUSTOMERS = ENTRIES
EVENTS = ENTRIES
VEHICLES = 10_000
PLACES = 5_000
"""Rows of a matrix."""
PROFILES = 1_000
WINDOWS = 100
DIMENSIONS = 32
LEAST_FACTOR = 1e-12
"""Of a travel time. Planning divides by it."""
