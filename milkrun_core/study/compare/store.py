"""A comparison's folder: the SQLite file that each run goes into as it finishes, with missions and logs."""

from __future__ import annotations

import hashlib
import json
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from milkrun_core.files.write import write_bytes
from milkrun_core.model.errors import InputError
from milkrun_core.study.compare.results import Row
from milkrun_core.study.compare.workers.task import Result

FILE = "results.sqlite"
FORMAT = 1
APPLICATION = int.from_bytes(b"MLKR")
_SCHEMA = f"""
BEGIN;
CREATE TABLE runs (
    instance TEXT, solver TEXT, arithmetic TEXT, seed INTEGER, status TEXT, cost REAL, key TEXT,
    instance_hash TEXT, terms TEXT, versions TEXT, machine TEXT, finished TEXT, row TEXT,
    PRIMARY KEY (instance, solver, arithmetic, seed)
);
CREATE TABLE comparison (id INTEGER PRIMARY KEY CHECK (id = 1), outline TEXT);
PRAGMA application_id = {APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""

Name = tuple[str, str, str, int]


def name_of(row: Row) -> Name:
    """Return what tells a row from the others."""
    instance = f"{row.instance} {row.variant}" if row.variant else row.instance
    return instance, row.solver, row.arithmetic, row.seed


@dataclass(frozen=True)
class Stored:
    """A finished row, before its gap is known, and what it was made with."""

    row: Row
    key: str
    versions: dict[str, str]
    machine: str


class RunStore:
    """The store has at most one row for a combination. Running it again replaces the row and its files."""

    def __init__(self, folder: Path, database: sqlite3.Connection) -> None:
        self.folder, self._database = folder, database

    def rows(self) -> dict[Name, Stored]:
        """Return every finished row, also of earlier versions of the config."""
        records = self._database.execute("SELECT row, key, versions, machine FROM runs")
        found = [Stored(Row.model_validate_json(r), k, json.loads(v), m) for r, k, v, m in records]
        return {name_of(stored.row): stored for stored in found}

    def outline(self) -> Any:
        """Return what `set_outline` was last given, or None."""
        record = self._database.execute("SELECT outline FROM comparison").fetchone()
        return record and json.loads(record[0])

    def set_outline(self, outline: object) -> None:
        """Keep what is needed, beside the rows, to report on the folder without its config."""
        with self._database:
            self._database.execute("REPLACE INTO comparison VALUES (1, ?)", [json.dumps(outline)])

    def add(self, result: Result, key: str, terms: dict[str, Any]) -> list[Row]:
        """Store a run's rows, all or none. Old rows go first, so that none ever points at a newer mission."""
        with self._database:
            self._database.executemany(
                "DELETE FROM runs WHERE (instance, solver, arithmetic, seed) = (?, ?, ?, ?)",
                map(name_of, result.rows),
            )
        rows = [self._with_files(row, result) for row in result.rows]
        texts = json.dumps(terms, default=str), json.dumps(result.versions)
        made = key, terms["instance"], *texts, result.machine
        with self._database:
            self._database.executemany(
                "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, datetime('now'), ?)",
                [(*name_of(row), row.status, row.cost, *made, row.model_dump_json()) for row in rows],
            )
        return rows

    def _with_files(self, row: Row, result: Result) -> Row:
        # The hash keeps apart names that differ only in case, or in what a file name cannot hold.
        readable = "-".join(re.sub(r"[^A-Za-z0-9_.]+", "-", str(part))[:50] for part in name_of(row)).lstrip(
            "-."
        )
        stem = f"{readable}-{hashlib.sha256(repr(name_of(row)).encode()).hexdigest()[:8]}"
        files = {"mission": f"missions/{stem}.json", "log": f"logs/{stem}.log"}
        log = result.log + ("" if row.solved else f"{row.status}: {row.message}\n")
        contents = {
            "mission": result.missions.get(row.arithmetic) if row.solved else None,
            "log": log.encode(),
        }
        for key, file in files.items():
            (self.folder / file).unlink(missing_ok=True)
            if content := contents[key]:
                (self.folder / file).parent.mkdir(exist_ok=True)
                write_bytes(self.folder / file, content)
        return row.model_copy(update={key: file for key, file in files.items() if contents[key]})


@contextmanager
def opened(folder: Path, *, create: bool = False) -> Iterator[RunStore]:
    """Open the store in a folder. A file that is no store, or is of a newer format, is refused untouched."""
    path = folder / FILE
    if not create and not path.is_file():
        raise InputError(
            f"there is no {FILE} here", folder, remedy="Name the --out folder of `milkrun compare`"
        )
    try:
        with closing(sqlite3.connect(path, timeout=60)) as database:
            queries = "PRAGMA application_id", "PRAGMA user_version", "SELECT count(*) FROM sqlite_master"
            application, version, tables = (database.execute(query).fetchone()[0] for query in queries)
            if create and not tables:
                database.executescript(_SCHEMA)
            elif application != APPLICATION:
                raise InputError("it holds no comparison", path, remedy="Choose another folder")
            elif version > FORMAT:
                cause = f"it is in format {version}, and this milkrun reads format {FORMAT}"
                raise InputError(cause, path, remedy="Upgrade milkrun, or choose another folder")
            yield RunStore(folder, database)
    except sqlite3.Error as error:
        raise InputError(f"it cannot be used: {error}", path, remedy="Choose another folder") from None
