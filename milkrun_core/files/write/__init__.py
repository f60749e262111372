"""Writes files so that a failure loses nothing, and no output replaces an input."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

from milkrun_core.files.document import read_document
from milkrun_core.files.write.dump import instance_json, instance_yaml
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission


def write_bytes(path: str | PathLike[str], data: bytes) -> None:
    """Write a file whole or not at all: a failed or killed write leaves any earlier file as it was."""
    _check_writable(path)
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        cause = f"it cannot be written: {error.strerror or error}"
        raise InputError(cause, path, remedy="Nothing was changed; choose another place") from None


def write_text(path: str | PathLike[str], data: str) -> None:
    """Write text in UTF-8, whole or not at all."""
    write_bytes(path, data.encode(errors="backslashreplace"))


def save(value: Mission | Instance, path: str | PathLike[str]) -> None:
    """Write a mission as JSON, or an instance as JSON or YAML according to the suffix."""
    if isinstance(value, Mission):
        write_text(path, value.to_json() + "\n")
    else:
        write_text(path, (instance_json if Path(path).suffix.lower() == ".json" else instance_yaml)(value))


def make_folder(folder: str | PathLike[str]) -> None:
    """Create a folder for output, if it is not there."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        cause = f"this folder cannot be made: {getattr(error, 'strerror', error)}"
        raise InputError(cause, folder, remedy="Name another") from None


def relative_name(path: Path, folder: Path) -> str:
    """Name a file as an instance in `folder` should, so that the two can move together."""
    target = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(target, folder.resolve())).as_posix()
    except ValueError:  # On Windows, the two may be on different drives.
        return target.as_posix()


def check_output(path: str | PathLike[str] | None, *inputs: str | PathLike[str] | None) -> None:
    """Refuse, before any work, an output that cannot be written, is an input, or is named by one."""
    if path is None:
        return
    _check_writable(path)
    if not Path(path).is_file():
        return
    for source in (Path(each) for each in inputs if each is not None):
        if _same(source, path):
            raise InputError("the output would overwrite this input", path, remedy="Choose another name")
        if any(_same(source.parent / name, path) for name in _named_in(source)):
            cause = f"the output would overwrite this file, which {source.name} reads"
            raise InputError(cause, path, remedy="Choose another name")


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_stream(path: Path) -> bool:
    """Whether a path is a pipe or a device, which is written to and never replaced."""
    return path.exists() and not path.is_file()


def _check_writable(path: str | PathLike[str]) -> None:
    try:
        folder, exists = Path(path).resolve().parent, Path(path).exists()
        if Path(path).is_dir():
            raise InputError("this is a folder", path, remedy="Name a file to write")
        if not exists and not folder.is_dir():
            raise InputError(f"there is no folder {str(Path(path).parent)!r}", path, remedy="Create it first")
        if exists and not os.access(path, os.W_OK):
            raise InputError("the file is read-only", path, remedy="Choose another name")
        if not _is_stream(Path(path)) and not os.access(folder, os.W_OK | os.X_OK):
            raise InputError("its folder is read-only", path, remedy="Choose another place")
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"it cannot be written: {getattr(error, 'strerror', error)}", path) from None


def _same(one: Path, other: str | PathLike[str]) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def _named_in(source: Path) -> frozenset[str]:
    """Every text in a document that could be the name of a file."""
    if not source.is_file():
        return frozenset()
    status = source.stat()
    return _texts_of(source.absolute(), status.st_ctime_ns, status.st_size)


@lru_cache(maxsize=4)
def _texts_of(source: Path, *_version: int) -> frozenset[str]:
    """An export checks several outputs against one large input, which is read only once."""
    try:
        return frozenset(_texts(read_document(source).data))
    except InputError:
        return frozenset()


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        for key, item in value.items():
            if key not in ("id", "name", "places", "routes"):
                yield from _texts(item)
    elif isinstance(value, list):
        for item in value:
            if not isinstance(item, list):
                yield from _texts(item)
