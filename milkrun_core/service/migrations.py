"""The numbered steps that bring a service's database from any earlier version to this one."""

from __future__ import annotations

import sqlite3
from pathlib import Path

from milkrun_core.model.errors import InputError

STEPS = (
    # 1. Decisions that were undone stay in their table, so that their events' ids are still recognised.
    """
    CREATE TABLE IF NOT EXISTS missions (
        id TEXT PRIMARY KEY, name TEXT, customers INTEGER, origin REAL, held REAL, source TEXT, opening TEXT);
    CREATE TABLE IF NOT EXISTS decisions (
        mission TEXT REFERENCES missions ON DELETE CASCADE, event_id TEXT, undone INTEGER DEFAULT 0,
        decision TEXT, UNIQUE (mission, event_id));
    CREATE TABLE IF NOT EXISTS drivers (
        key TEXT PRIMARY KEY, mission TEXT REFERENCES missions ON DELETE CASCADE, vehicle TEXT,
        UNIQUE (mission, vehicle));
    CREATE TABLE IF NOT EXISTS printed (
        mission TEXT PRIMARY KEY REFERENCES missions ON DELETE CASCADE, sheets TEXT);
    """,
    # 2. A day has a date and a time zone. Earlier days were in the machine's zone, which NULL stands for.
    """
    ALTER TABLE missions ADD COLUMN day TEXT;
    ALTER TABLE missions ADD COLUMN zone TEXT;
    """,
    # 3. A decision may follow from the event before it. The board keeps who has been rung, and told what.
    """
    ALTER TABLE decisions ADD COLUMN follows INTEGER DEFAULT 0;
    CREATE TABLE rung (
        mission TEXT REFERENCES missions ON DELETE CASCADE, cycle INTEGER, customer TEXT, at REAL, told REAL,
        PRIMARY KEY (mission, cycle, customer));
    """,
    # 4. A driver can take back a tap that has not arrived yet. It is then ignored when it does.
    """
    CREATE TABLE withdrawn (
        mission TEXT REFERENCES missions ON DELETE CASCADE, event_id TEXT, UNIQUE (mission, event_id));
    """,
)
"""Step n is SQL that turns version n - 1 into version n. Add steps at the end, and never change one."""


def version_of(database: sqlite3.Connection) -> int:
    """The number of steps that a database has been through."""
    [(version,)] = database.execute("PRAGMA user_version")
    # The first service sets `user_version` to 1 in whatever it opens, so the steps are recorded too.
    if database.execute("SELECT 1 FROM sqlite_master WHERE name = 'migrations'").fetchall():
        [(version,)] = database.execute("SELECT max(?, max(step)) FROM migrations", (version,))
    return int(version)


def check_version(database: sqlite3.Connection, path: Path) -> None:
    """Refuse a database that a later milkrun wrote. This only reads."""
    version = version_of(database)
    if not 0 <= version <= len(STEPS):
        cause = f"a newer milkrun wrote it, as version {version}, and this one reads up to {len(STEPS)}"
        raise InputError(cause, path, remedy="Upgrade milkrun, or name another folder with --data")


def migrate(database: sqlite3.Connection) -> None:
    """Take the steps that are due: all of them or, if one fails, none."""
    version = version_of(database)
    if version == len(STEPS):
        return
    with database:
        database.executescript(f"""
            BEGIN IMMEDIATE;
            {";".join(STEPS[version:])};
            CREATE TABLE IF NOT EXISTS migrations (step INTEGER PRIMARY KEY);
            INSERT INTO migrations VALUES ({len(STEPS)});
            PRAGMA user_version = {len(STEPS)};
        """)
