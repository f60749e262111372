import sys

import pytest


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder of installed distributions, which the next call of `registry()` reads afresh."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("milkrun_core.plugin.registry._shared", None)
    yield tmp_path
    for name in [name for name in sys.modules if name.startswith("acme_")]:
        del sys.modules[name]
