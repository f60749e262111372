"""Keeps missions and their decisions in SQLite. A write is on disk when its method returns."""

from __future__ import annotations

import os
import secrets
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import date
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple, TypeVar

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from milkrun_core.files.write import make_folder
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.mission import Decision, Mission
from milkrun_core.service.clock import DayClock
from milkrun_core.service.config import Refused
from milkrun_core.service.log import log
from milkrun_core.service.migrations import check_version, migrate

DATABASE = "milkrun.sqlite"
MOST_UNDONE = 50
LOCK = "milkrun.lock"
BACKUP_MARK = b"milk"

# In WAL mode a backup can read while the service writes. A checkpoint after every commit keeps the main
# file complete, so that a plain copy of it is never silently out of date. macOS needs `fullfsync` to sync.
_SETTINGS = """
PRAGMA journal_mode = WAL;
PRAGMA wal_autocheckpoint = 1;
PRAGMA synchronous = FULL;
PRAGMA fullfsync = ON;
PRAGMA foreign_keys = ON;
"""
_DAY = "coalesce(day, date(origin, 'unixepoch', 'localtime'))"
"""The date of cycle 1. Earlier versions kept only its Unix time, and knew only the machine's zone."""
_IN_USE = "another service is using it"
_Stored = TypeVar("_Stored", bound=BaseModel)


class Undone(NamedTuple):
    """The mission's stored decision of this `number`, which came `after` so many that are still in force."""

    number: int
    after: int
    decision: Decision


class Rung(NamedTuple):
    """A customer was rung `at` a time of the cycle, and `told` when to expect a vehicle, if at all."""

    at: float
    told: float | None


def redo_id(number: int) -> str:
    """The id of the event that redoes an undone decision. Being an id, it can do so only once."""
    return f"redo {number}"


def new_key() -> str:
    """A name that cannot be guessed."""
    return secrets.token_hex(12)


def event_id(given: object) -> str | None:
    """An event's id as the text under which it is kept."""
    return str(given) if isinstance(given, str | int | float) else None


def is_backup(path: Path) -> bool:
    """Whether a file is, by its SQLite header, a backup that no service has put into WAL mode."""
    if not path.is_file() or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        header = file.read(72)
    return header[68:] == BACKUP_MARK and header[18] == 1


def open_to_read(path: Path) -> sqlite3.Connection:
    """A connection that cannot change the database."""
    recent = path.with_name(f"{path.name}-wal")
    if recent.is_file() and recent.stat().st_size and is_backup(path):
        cause = "it is left from the database that a backup has replaced, and would damage that backup"
        raise InputError(cause, recent, remedy="Move it out of the folder")
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, timeout=1)


class Store:
    """The database in a folder. Any thread may use it."""

    def __init__(self, folder: Path) -> None:
        make_folder(folder)
        self._lock, self._path = Lock(), folder / DATABASE
        self._closed = False
        try:
            self._held = self._open()
        except (sqlite3.Error, OSError) as error:
            code = getattr(error, "sqlite_errorcode", None)
            if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise InputError(f"it is damaged: {error}", self._path, remedy="Restore a backup") from None
            busy = code == sqlite3.SQLITE_BUSY
            cause = (
                _IN_USE
                if busy or isinstance(error, Timeout)
                else f"it cannot be used, so nothing was saved: {error}"
            )
            raise InputError(cause, self._path, remedy="Name another folder with --data") from None

    def _open(self) -> ExitStack:
        with ExitStack() as held:
            # A second service's missions in memory would drift from these. A killed holder frees the lock.
            held.enter_context(FileLock(self._path.with_name(LOCK), timeout=1, thread_local=False))
            if self._path.exists():
                with closing(open_to_read(self._path)) as reader:
                    check_version(reader, self._path)
            else:
                self._mention_backups()
            self._database = sqlite3.connect(self._path, check_same_thread=False)
            held.callback(self._database.close)
            self._database.executescript(_SETTINGS)
            migrate(self._database)
            return held.pop_all()

    def _mention_backups(self) -> None:
        for path in self._path.parent.iterdir():
            if path.name != LOCK and is_backup(path):
                words = "A new database is begun. To restore %s, stop the service and move that to %s."
                log.warning(words, path, self._path)

    def close(self) -> None:
        """Release the folder."""
        with self._lock:
            self._closed = True
            self._held.close()

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        """All that is written in it is saved, or none of it, and then a refusal says why."""
        with self._lock:
            if self._closed:
                raise Refused(503, "the service is stopping, so nothing was saved", "Send it again later")
            try:
                with self._database:
                    yield
            except sqlite3.Error as error:
                if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_CONSTRAINT_FOREIGNKEY:
                    raise Refused(404, "this mission has just been deleted") from None
                cause = f"nothing was saved, because the database in {self._path.parent} failed: {error}"
                raise Refused(507, cause, "See whether its disk is full or faulty, and try again") from None

    def _run(self, statement: str, *values: object) -> list[Any]:
        with self._transaction():
            return self._database.execute(statement, values).fetchall()

    def add(self, key: str, mission: Mission, clock: DayClock, source: str | None = None) -> None:
        """Keep a new mission, whole or not at all. `source` identifies the file that it came from."""
        instance, opening = mission.instance, mission.model_copy(update={"decisions": ()}).to_json()
        calendar = clock.instant(0), clock.first.isoformat(), clock.zone, clock.held
        row = key, instance.name, len(instance.customers), *calendar, source, opening
        with self._transaction():
            columns = "id, name, customers, origin, day, zone, held, source, opening"
            self._database.execute(
                f"INSERT INTO missions ({columns}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", row
            )
            self._append(key, mission.decisions)

    def append(self, key: str, decisions: Sequence[Decision], name: str | None = None) -> None:
        """Keep the decision on an event, and any that follow from it. `name` stands for the event's id."""
        with self._transaction():
            self._append(key, decisions, name)

    def _append(self, key: str, decisions: Sequence[Decision], name: str | None = None) -> None:
        insert = "INSERT INTO decisions (mission, event_id, follows, decision) VALUES (?, ?, ?, ?)"
        for decision in decisions:
            follows = decision.again
            event = None if follows else name or event_id(getattr(decision.event, "id", None))
            self._database.execute(insert, (key, event, follows, decision.model_dump_json()))

    def undo(self, key: str) -> None:
        """Mark the last event's decisions as undone."""
        last = "SELECT max(rowid) FROM decisions WHERE mission = ? AND NOT undone AND NOT follows"
        self._run(f"UPDATE decisions SET undone = 1 WHERE mission = ? AND rowid >= ({last})", key, key)

    def undone(self, key: str) -> tuple[Undone, ...]:
        """The latest decisions that were undone and have not been redone, oldest first."""
        columns = "rowid, event_id, undone, follows"
        rows = self._run(f"SELECT {columns} FROM decisions WHERE mission = ? ORDER BY rowid", key)
        events, in_force, places = {row[1] for row in rows}, 0, []
        for number, (rowid, _, undone, follows) in enumerate(rows, 1):
            in_force += not undone
            if undone and not follows and redo_id(number) not in events:
                places.append((rowid, number, in_force))
        found = []
        for rowid, number, after in places[-MOST_UNDONE:]:
            for (text,) in self._run("SELECT decision FROM decisions WHERE rowid = ?", rowid):
                with suppress(ValidationError):  # A damaged one is no part of the day.
                    found.append(Undone(number, after, Decision.model_validate_json(text)))
        return tuple(found)

    def rung(self, key: str, cycle: int) -> dict[str, Rung]:
        """The customers who have been rung in a cycle."""
        rows = self._run("SELECT customer, at, told FROM rung WHERE mission = ? AND cycle = ?", key, cycle)
        return {customer: Rung(at, told) for customer, at, told in rows}

    def set_rung(self, key: str, cycle: int, customer: str, rung: Rung | None) -> None:
        """Keep that a customer has been rung, or with None that they have not."""
        if rung is None:
            self._run(
                "DELETE FROM rung WHERE mission = ? AND cycle = ? AND customer = ?", key, cycle, customer
            )
        else:
            insert = "INSERT OR REPLACE INTO rung (mission, cycle, customer, at, told) VALUES (?, ?, ?, ?, ?)"
            self._run(insert, key, cycle, customer, *rung)

    def answer(self, key: str, event: str) -> str | None:
        """The first decision on the event with this id, as JSON."""
        rows = self._run("SELECT decision FROM decisions WHERE mission = ? AND event_id = ?", key, event)
        return rows[0][0] if rows else None

    def load(self, key: str) -> tuple[Mission, int, DayClock]:
        """A mission, its revision and its clock. Each event and each undo counts as a revision."""
        found = self._run(f"SELECT opening, {_DAY}, zone, held FROM missions WHERE id = ?", key)
        if not found:
            raise Refused(404, "there is no such mission")
        [(opening, day, zone, held)] = found
        rows = self._run(
            "SELECT decision, undone, follows FROM decisions WHERE mission = ? ORDER BY rowid", key
        )
        in_force = enumerate((text for text, undone, _ in rows if not undone), 1)
        decisions = tuple(self._read(Decision, text, key, f"decision {n}") for n, text in in_force)
        mission = self._read(Mission, opening, key, "its first plan")
        events = tuple(each.event for each in decisions if not each.again)
        instance = mission.instance.model_copy(update={"events": events})
        mission = mission.model_copy(update={"instance": instance, "decisions": decisions})
        clock = DayClock(instance.clock, date.fromisoformat(day), zone, held)
        return mission, sum(1 + undone for _, undone, follows in rows if not follows), clock

    def _read(self, model: type[_Stored], text: str, key: str, part: str) -> _Stored:
        try:
            return model.model_validate_json(text)
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"]))
            fault = Fault(first["msg"], place=place)
            raise self.unreadable(key, f"{part} is damaged, or from a newer milkrun ({fault})") from None

    def unreadable(self, key: str, cause: str) -> Refused:
        """The refusal for a stored mission that cannot be opened."""
        names = "".join(f" ({name})" for (name,) in self._run("SELECT name FROM missions WHERE id = ?", key))
        remedy = "Restore a backup, or delete the day on the board"
        return Refused(409, f"the day {key}{names} cannot be opened: {cause}", remedy)

    def set_clock(self, key: str, clock: DayClock) -> None:
        """Keep a mission's clock."""
        self._run("UPDATE missions SET held = ? WHERE id = ?", clock.held, key)

    def delete(self, key: str) -> None:
        """Forget a mission, with its decisions and its drivers' links."""
        with self._transaction():
            if not self._database.execute("DELETE FROM missions WHERE id = ?", (key,)).rowcount:
                raise Refused(404, "there is no such mission")

    def listing(self) -> list[tuple[str, str, int, str]]:
        """The id, name, number of customers and first date of every mission, newest first."""
        return self._run(f"SELECT id, name, customers, {_DAY} FROM missions ORDER BY rowid DESC")

    def made_from(self, source: str) -> str | None:
        """The latest mission that was made from this source."""
        rows = self._run("SELECT id FROM missions WHERE source = ? ORDER BY rowid DESC LIMIT 1", source)
        return rows[0][0] if rows else None

    def driver_key(self, key: str, vehicle: str) -> str:
        """The secret in the link of a vehicle's driver."""
        insert = "INSERT OR IGNORE INTO drivers (key, mission, vehicle) VALUES (?, ?, ?)"
        self._run(insert, new_key(), key, vehicle)
        return str(self._run("SELECT key FROM drivers WHERE mission = ? AND vehicle = ?", key, vehicle)[0][0])

    def driver(self, secret: str) -> tuple[str, str]:
        """The mission and the vehicle that a driver's link opens."""
        for key, vehicle in self._run("SELECT mission, vehicle FROM drivers WHERE key = ?", secret):
            return key, vehicle
        raise Refused(404, "this link opens no route", "Ask the dispatcher for a new one")

    def withdraw(self, key: str, event: str) -> None:
        """Note that the tap with this event's id is taken back, whether or not it has arrived."""
        self._run("INSERT OR IGNORE INTO withdrawn (mission, event_id) VALUES (?, ?)", key, event)

    def is_withdrawn(self, key: str, event: str) -> bool:
        """Whether the tap with this event's id has been taken back."""
        return bool(self._run("SELECT 1 FROM withdrawn WHERE mission = ? AND event_id = ?", key, event))

    def all_undone(self, key: str) -> list[Decision]:
        """Every decision that was ever undone."""
        rows = self._run("SELECT decision FROM decisions WHERE mission = ? AND undone", key)
        return [Decision.model_validate_json(text) for (text,) in rows]

    def printed(self, key: str) -> str | None:
        """The drivers' sheets as they were last printed, as JSON."""
        return next(
            (text for (text,) in self._run("SELECT sheets FROM printed WHERE mission = ?", key)), None
        )

    def set_printed(self, key: str, sheets: str) -> None:
        """Keep the sheets that have just been printed."""
        self._run("INSERT OR REPLACE INTO printed (mission, sheets) VALUES (?, ?)", key, sheets)
