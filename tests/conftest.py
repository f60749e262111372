"""Fixtures that every test may use."""

import os
from functools import partialmethod
from inspect import signature
from pathlib import Path

import pytest
from click.testing import CliRunner, Result
from hypothesis import HealthCheck, settings

from milkrun_core import load

# Tests must not depend on whether the search is compiled yet.
os.environ.setdefault("MILKRUN_COMPILE", "wait")
# Many tests start an interpreter, in which numpy's idle threads would take time from the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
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


@pytest.fixture(autouse=True)
def _standard_error_apart(monkeypatch):
    """click 8.1 mixes standard error into standard output unless it is told not to. Later ones never do."""
    if "mix_stderr" in signature(CliRunner).parameters:
        monkeypatch.setattr(CliRunner, "__init__", partialmethod(CliRunner.__init__, mix_stderr=False))
        monkeypatch.setattr(Result, "output", property(lambda result: result.stdout + result.stderr))


@pytest.fixture(scope="session")
def paper(cases):
    """The paper's example, with its published routes."""
    return load(cases / "paper.json")
