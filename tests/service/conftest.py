"""A service in this process, and a small day to run on it."""

from contextlib import ExitStack
from datetime import datetime
from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient

from milkrun_core.service import clock
from milkrun_core.service.app import create_app
from milkrun_core.service.config import Config
from milkrun_core.service.state import Service
from tests.service.browser import chromium, day, served, visit  # noqa: F401


@pytest.fixture
def start(tmp_path):
    """Starts a service on the test's folder, after stopping the one before."""
    with ExitStack() as running:

        def restart(**settings):
            running.close()
            app = create_app(Service(Config(tmp_path / "data", search={"threads": 1}, **settings)))
            return running.enter_context(TestClient(app, base_url="http://localhost:3000"))

        yield restart


@pytest.fixture
def it_is(monkeypatch):
    """Sets the time that the service sees, such as "2026-06-10 06:05+02:00"."""

    def set_time(text):
        instant = datetime.fromisoformat(text).timestamp()
        monkeypatch.setattr(clock, "time", SimpleNamespace(time=lambda: instant))

    return set_time


@pytest.fixture
def web(start):
    return start()


@pytest.fixture
def instance():
    """Two vans of 10, and two customers of 5 on each side of the depot. The plan costs 40 + 40."""
    places = {"near east": 10, "far east": 20, "near west": -10, "far west": -20}
    return {
        "period": 600,
        "time_unit": "min",
        "on_reject": "keep",
        "depot": {"id": "depot", "x": 0, "y": 0},
        "vehicles": [{"id": "van", "count": 2, "capacity": 10}],
        "customers": [{"id": name, "x": x, "y": 0, "demand": 5, "service": 5} for name, x in places.items()],
        "routes": {"van-1": ["near east", "far east"], "van-2": ["near west", "far west"]},
    }


@pytest.fixture
def mission(web, instance):
    """The path of a mission for `instance`."""
    return "/missions/" + web.post("/missions", json=instance).json()["id"]
