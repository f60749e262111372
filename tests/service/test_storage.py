"""The database over the years: backups, damage, a full disk, and many days."""

import gc
import shutil
import sqlite3
import weakref
from contextlib import closing
from unittest.mock import Mock

import pytest
from click.testing import CliRunner

from milkrun_core import InputError
from milkrun_core.cli.main import cli
from milkrun_core.missions import live
from milkrun_core.planning.day import replay
from milkrun_core.service import memory

CANCEL = {"id": "call", "kind": "cancel", "customer": "far east"}


def sql(folder, *statements):
    with closing(sqlite3.connect(folder / "milkrun.sqlite", isolation_level=None)) as database:
        for statement in statements:
            database.execute(statement)


def backup(folder, target):
    return CliRunner().invoke(cli, ["backup", str(target), "--data", str(folder)])


def sqlites_backup(folder, target):
    with (
        closing(sqlite3.connect(folder / "milkrun.sqlite")) as one,
        closing(sqlite3.connect(target)) as other,
    ):
        one.backup(other)


def vacuum_into(folder, target):
    sql(folder, f"VACUUM INTO '{target}'")


def plain_copy(folder, target):
    shutil.copy(folder / "milkrun.sqlite", target)


@pytest.mark.parametrize("copy", [backup, sqlites_backup, vacuum_into, plain_copy])
def test_a_copy_of_the_running_service_is_restored_whole(start, web, mission, tmp_path, copy):
    web.post(f"{mission}/events", json=CANCEL).raise_for_status()
    link = web.get(f"/board{mission}/sheets").json()["links"]["van-1"]
    before = web.get(mission).json()
    copy(tmp_path / "data", tmp_path / "copy")
    web.post(f"{mission}/undo").raise_for_status()
    web.app.state.service.close()
    shutil.rmtree(tmp_path / "data")
    (tmp_path / "data").mkdir()
    shutil.copy(tmp_path / "copy", tmp_path / "data" / "milkrun.sqlite")
    web = start()
    assert web.get(mission).json() == before
    assert web.get(f"{link}/route").status_code == 200
    assert web.post(f"{mission}/undo").status_code == 200


def test_a_backup_replaces_only_an_earlier_backup(mission, tmp_path):
    data, copy, orders = tmp_path / "data", tmp_path / "copy", tmp_path / "orders.csv"
    for _ in range(2):
        assert backup(data, copy).output == f"Copied 1 mission to {copy}.\n"
    orders.write_text("id,x,y")
    for precious in (orders, data / "milkrun.sqlite", data / "milkrun.sqlite-wal", data / "milkrun.lock"):
        assert "not an earlier backup" in backup(data, precious).output
    assert "there is no database here" in backup(tmp_path, copy).output
    kept = copy.read_bytes()
    (tmp_path / "milkrun.sqlite").write_bytes(kept[:4096] + bytes(len(kept) - 4096))
    assert backup(tmp_path, copy).exit_code == 2
    assert copy.read_bytes() == kept


@pytest.mark.parametrize(
    ("damage", "part"),
    [
        ("decisions SET decision = substr(decision, 1, 100)", "decision 1"),
        ("decisions SET decision = json_set(decision, '$.later', 1)", "decision 1"),
        ("decisions SET decision = json_set(decision, '$.event.kind', 'later')", "later"),
        ("missions SET opening = NULL", "its first plan"),
    ],
)
def test_a_damaged_day_is_named_and_can_be_deleted(start, web, mission, tmp_path, damage, part):
    web.post(f"{mission}/events", json=CANCEL)
    sql(tmp_path / "data", f"UPDATE {damage}")
    web = start()
    refusal = web.get(mission)
    assert refusal.status_code == 409
    assert mission.removeprefix("/missions/") in refusal.json()["error"]
    assert part in refusal.json()["error"]
    assert [web.delete(f"/board{mission}").status_code for _ in range(2)] == [204, 404]


def test_with_a_full_disk_the_refusal_and_the_log_say_that_nothing_was_saved(web, mission, tmp_path, caplog):
    database = web.app.state.service.store._database
    database.execute("PRAGMA max_page_count = 1")
    long = CANCEL | {"id": "x" * 9000}
    refusal = web.post(f"{mission}/events", json=long)
    assert refusal.status_code == 507
    for text in (refusal.json()["error"], caplog.text):
        assert f"nothing was saved, because the database in {tmp_path / 'data'} failed" in text
    assert web.get(mission).json()["decisions"] == []
    database.execute("PRAGMA max_page_count = 1000")
    assert web.post(f"{mission}/events", json=long).headers["ETag"] == '"1"'


def test_every_stored_day_is_listed(web, mission, tmp_path):
    numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 1000)"
    copies = "SELECT i, name, customers, origin FROM n, missions"
    sql(tmp_path / "data", f"{numbers} INSERT INTO missions (id, name, customers, origin) {copies}")
    days = web.get("/board/missions").json()["missions"]
    assert (len(days), f"/missions/{days[-1]['id']}") == (1001, mission)


def test_idle_days_leave_memory_and_sooner_when_it_is_crowded(web, instance, monkeypatch):
    service, now = web.app.state.service, [0]
    monkeypatch.setattr(memory, "MOST_LEGS", 4 * 4)
    service.recent = memory.Recent(lambda: now[0])
    old, asked, new = keys = [web.post("/missions", json=instance).json()["id"] for _ in range(3)]
    web.post(f"/missions/{asked}/events?dry_run=true", json=CANCEL)
    open_missions = {key: weakref.ref(service.open(key)) for key in keys}

    def held_after(seconds):
        now[0] = seconds
        service.recent.sweep()
        gc.collect()
        return [key for key, opened in open_missions.items() if opened()]

    assert held_after(memory.CROWDED_SECONDS) == [old, asked, new]
    assert held_after(memory.CROWDED_SECONDS + 1) == [asked, new]
    assert held_after(memory.IDLE_SECONDS + 1) == []
    assert web.get(f"/missions/{old}").status_code == 200


def test_a_run_of_undos_replays_only_a_few_decisions_each(start, web, mission, monkeypatch):
    monkeypatch.setattr(live, "MARK_EVERY", 4)
    days = []
    for number in range(14):
        days.append(web.get(f"/board{mission}").json()["routes"])
        web.post(f"{mission}/events", json={"at": number, "kind": "delay", "vehicle": "van-1", "by": 1})
    web = start()
    web.get(mission)
    steps = Mock(wraps=replay.step_of)
    monkeypatch.setattr(replay, "step_of", steps)
    while days:
        steps.reset_mock()
        web.post(f"{mission}/undo").raise_for_status()
        assert steps.call_count == (len(days) - 1) % 4
        assert web.get(f"/board{mission}").json()["routes"] == days.pop()


def test_a_backup_is_not_mixed_with_the_log_that_a_killed_service_left(start, web, mission, tmp_path):
    data, copy = tmp_path / "data", tmp_path / "copy"
    backup(data, copy)
    web.post(f"{mission}/events", json=CANCEL).raise_for_status()
    left = (data / "milkrun.sqlite-wal").read_bytes()
    web.app.state.service.close()
    (data / "milkrun.sqlite-wal").write_bytes(left)
    shutil.copy(copy, data / "milkrun.sqlite")
    with pytest.raises(InputError, match="would damage that backup"):
        start()
    assert (data / "milkrun.sqlite").read_bytes() == copy.read_bytes()
    (data / "milkrun.sqlite-wal").unlink()
    assert start().get(mission).json()["decisions"] == []


def test_a_restore_under_the_wrong_name_or_cut_short_is_named(start, web, mission, tmp_path, caplog):
    data, copy = tmp_path / "data", tmp_path / "data" / "monday.sqlite"
    backup(data, copy)
    web.app.state.service.close()
    (data / "milkrun.sqlite").write_bytes(copy.read_bytes()[:9000])
    with pytest.raises(InputError, match=r"it is damaged.*Restore a backup"):
        start()
    (data / "milkrun.sqlite").unlink()
    start()
    assert f"To restore {copy}," in caplog.text
