"""Copies a service's database, whether or not the service runs."""

from __future__ import annotations

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from milkrun_core.files.write import check_output
from milkrun_core.model.errors import InputError
from milkrun_core.service.store import BACKUP_MARK, DATABASE, LOCK, is_backup, open_to_read


def back_up(folder: Path, target: Path) -> int:
    """Write a checked copy of the database as of one moment, whole or not at all, and count its missions."""
    source = folder / DATABASE
    if not source.is_file():
        raise InputError("there is no database here", source, remedy="Name the service's folder with --data")
    _check_target(target)
    target = target.resolve()
    try:
        with TemporaryDirectory(prefix=".milkrun-", dir=target.parent) as scratch:
            draft = Path(scratch) / DATABASE
            draft.touch(0o600)  # It holds customers' addresses, and the secrets of drivers' links.
            missions = _copy(source, draft)
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            draft.replace(target)
    except (sqlite3.Error, OSError) as error:
        raise InputError(
            f"it cannot be copied to {target}: {error}", source, remedy="Nothing was written"
        ) from None
    return missions


def _check_target(target: Path) -> None:
    check_output(target)
    if target.exists() and not _may_be_replaced(target):
        cause = "this is not an earlier backup, and would be lost"
        raise InputError(cause, target, remedy="Choose another name")


def _may_be_replaced(path: Path) -> bool:
    """Whether a file is empty, or an earlier backup."""
    if path.name.startswith(f"{DATABASE}-") or path.name == LOCK or not path.is_file():
        return False
    return not path.stat().st_size or is_backup(path)


def _copy(source: Path, draft: Path) -> int:
    with closing(open_to_read(source)) as original, closing(sqlite3.connect(draft)) as copy:
        original.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")  # The copy is then one file, also while it is read.
        copy.execute(f"PRAGMA application_id = {int.from_bytes(BACKUP_MARK)}")
        [(verdict,)] = copy.execute("PRAGMA integrity_check(1)")
        if verdict != "ok":
            raise InputError(f"it is damaged: {verdict}", source, remedy="Restore an earlier backup")
        [(missions,)] = copy.execute("SELECT count(*) FROM missions")
    return int(missions)
