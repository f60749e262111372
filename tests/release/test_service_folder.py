"""A service folder of version 1 opens whole. `service.sql` is its dump, and is never regenerated."""

import json
import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner
from fastapi.testclient import TestClient

from milkrun_core.cli.start.serve import command
from milkrun_core.model.errors import InputError
from milkrun_core.service import migrations
from milkrun_core.service.app import create_app
from milkrun_core.service.config import Config
from milkrun_core.service.state import Service
from milkrun_core.service.store import Store
from tests.release.test_stored import STORED, holds


def sql(folder, statement):
    with closing(sqlite3.connect(folder / "milkrun.sqlite")) as database, database:
        return database.execute(statement).fetchall()


@pytest.fixture
def folder(tmp_path):
    with closing(sqlite3.connect(tmp_path / "milkrun.sqlite")) as database:
        database.executescript("PRAGMA journal_mode = WAL;" + (STORED / "service.sql").read_text())
    return tmp_path


def test_the_days_open_with_their_decisions_links_and_sheets_and_go_on(folder):
    (key, opening), _ = sql(folder, "SELECT id, opening FROM missions ORDER BY rowid")
    decisions = sql(folder, "SELECT decision FROM decisions WHERE NOT undone ORDER BY rowid")
    links = sql(folder, "SELECT vehicle, key FROM drivers")
    [(printed,)] = sql(folder, "SELECT sheets FROM printed")
    with TestClient(create_app(Service(Config(folder))), base_url="http://localhost") as web:
        assert [day["name"] for day in web.get("/board/missions").json()["missions"]] == [
            "Wednesday",
            "Tuesday",
        ]
        answer = web.get(f"/missions/{key}")
        assert answer.headers["ETag"] == '"5"'  # Four decisions and an undo.
        assert holds(answer.json()["plan"], json.loads(opening)["plan"])
        assert holds(answer.json()["decisions"], [json.loads(text) for (text,) in decisions])
        assert web.get(f"/board/missions/{key}").json()["now"] == 16

        sheets = web.get(f"/board/missions/{key}/sheets").json()
        assert holds(sheets["printed"], json.loads(printed))
        assert len(links) == 2
        for vehicle, secret in links:
            assert sheets["links"][vehicle].endswith(f"board/driver/{secret}")
            assert web.get(f"/board/driver/{secret}/route").json()["vehicle"] == vehicle

        undone = {"id": "call 2", "kind": "cancel", "customer": "far east"}
        assert web.post(f"/missions/{key}/events", json=undone).headers["ETag"] == '"5"'
        assert web.post(f"/missions/{key}/events", json=undone | {"id": "new"}).headers["ETag"] == '"6"'
    assert sql(folder, "PRAGMA user_version") == [(len(migrations.STEPS),)]


def test_a_newer_database_is_refused_untouched(folder):
    sql(folder, f"PRAGMA user_version = {len(migrations.STEPS) + 1}")
    before = (folder / "milkrun.sqlite").read_bytes()
    result = CliRunner().invoke(command, ["--port", "0", "--data", str(folder)])
    assert isinstance(result.exception, InputError)
    assert "a newer milkrun wrote it" in str(result.exception)
    assert (folder / "milkrun.sqlite").read_bytes() == before


def test_a_step_that_fails_leaves_the_database_as_it_was(folder, monkeypatch):
    monkeypatch.setattr(migrations, "STEPS", (*migrations.STEPS, "DROP TABLE printed", "DROP TABLE absent"))
    with pytest.raises(InputError, match="no such table: absent"):
        Store(folder)
    assert sql(folder, "PRAGMA user_version") == [(1,)]
    assert sql(folder, "SELECT count(*) FROM printed") == [(1,)]


def test_no_step_is_taken_twice_after_the_first_service_has_reset_the_version(folder, monkeypatch):
    monkeypatch.setattr(migrations, "STEPS", (*migrations.STEPS, "ALTER TABLE missions ADD COLUMN added"))
    Store(folder).close()
    sql(folder, "PRAGMA user_version = 1")
    Store(folder).close()
    assert sql(folder, "SELECT added FROM missions") == [(None,), (None,)]
