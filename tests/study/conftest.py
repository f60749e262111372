"""Fixtures for the studies."""

import pytest

from milkrun_core import load


@pytest.fixture(scope="session")
def paper(cases):
    """The paper's example, with its published routes."""
    return load(cases / "paper.json")
