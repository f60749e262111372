"""Fixtures that every test may use."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Tests must not depend on whether the search is compiled yet.
os.environ.setdefault("MILKRUN_COMPILE", "wait")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def cases():
    """The folder of instances with known answers."""
    return Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def data():
    """The folder of other people's data; tests that need it skip without it."""
    if not os.environ.get("MILKRUN_DATA"):
        pytest.skip("MILKRUN_DATA names no folder of outside data")
    return Path(os.environ["MILKRUN_DATA"])
