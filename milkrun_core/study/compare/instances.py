"""Finds, reads and names a config's instances, and their reference costs."""

from __future__ import annotations

import csv
import glob
import hashlib
import io
import math
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from milkrun_core.files.document import Document
from milkrun_core.files.load import load
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.files.text import read_text
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import MATRICES, Instance
from milkrun_core.planning.options import at_alpha
from milkrun_core.study.compare.config import Source
from milkrun_core.study.generate import generate

DATA = "$MILKRUN_DATA"
"""At the start of a path: the folder in that environment variable, or else `data` in the working folder."""


@dataclass(frozen=True)
class Case:
    """An instance under the name that its rows carry. `stem` is its key in a reference file."""

    name: str
    stem: str
    instance: Instance
    file: Path | None = None

    def digest(self) -> str:
        """Return a hash of all that the instance says, however its files were laid out."""
        rest = self.instance.model_dump_json(exclude={"travel": set(MATRICES), "notes": True})
        digest = hashlib.sha256(rest.encode())
        for key in MATRICES:
            if (matrix := getattr(self.instance.travel, key)) is not None:
                digest.update(key.encode() + matrix.tobytes())
        return digest.hexdigest()


def locate(text: str, base: Path) -> tuple[Path, str]:
    """Return the folder that a config's path starts from, and the rest of the path."""
    if text.startswith(f"{DATA}/"):
        return Path(os.environ.get(DATA[1:]) or "data"), text.removeprefix(f"{DATA}/")
    return base, text


def read_cases(sources: Sequence[Source], document: Document, base: Path, faults: list[Fault]) -> list[Case]:
    """Read every instance once. What is wrong with any of them is added to `faults`."""
    found: dict[tuple[object, str], tuple[Case, str]] = {}
    for index, source in enumerate(sources):
        changes = source.model_dump(exclude={"file", "generate"}, exclude_none=True)
        suffix = "".join(f" {key}={_brief(value)}" for key, value in changes.items())
        try:
            for origin in _origins(source, document, ("instances", index), base):
                try:
                    case = _case(source, origin)
                    found.setdefault(
                        (origin.resolve() if origin else source.generate, suffix), (case, suffix)
                    )
                except InputError as error:
                    faults += error.faults
        except InputError as error:
            faults += error.faults
    return _told_apart(list(found.values()))


def _origins(source: Source, document: Document, keys: Keys, base: Path) -> Sequence[Path | None]:
    if (source.file is None) == (source.generate is None):
        raise document.error(
            [Flaw(keys, "an instance needs either `file` or `generate`", "Give one of them")]
        )
    if source.file is None:
        if stray := [key for key in ("vehicles", "spread", "rounding") if getattr(source, key) is not None]:
            remedy = "Give `vehicles` and `spread` inside `generate`"
            raise document.error([Flaw((*keys, stray[0]), f"{stray[0]!r} is for files", remedy)])
        return [None]
    folder, pattern = locate(source.file, base)
    if os.path.isfile(folder / pattern):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        return [folder / pattern]
    names = [] if "\0" in pattern else glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    config = Path(document.file).resolve()
    paths = [path for name in sorted(names) if (path := folder / name).is_file() and path.resolve() != config]
    if not paths:
        remedy = "Paths are relative to the config"
        if source.file.startswith(DATA):
            remedy = f"Put the data in the folder {str(folder)!r}, or name another in {DATA[1:]}"
        raise document.error([Flaw(keys, f"no file matches {source.file!r}", remedy)])
    return paths


def _case(source: Source, path: Path | None) -> Case:
    if path is None:
        assert source.generate is not None
        stem, instance = source.generate.title, generate(**source.generate.model_dump())
    else:
        stem = path.stem
        instance = load(path, rounding=source.rounding, vehicles=source.vehicles, spread=source.spread)
    return Case(stem, stem, at_alpha(instance, source.alpha), path)


def _brief(value: object) -> str:
    values = value if isinstance(value, tuple) else [value]
    return "..".join(f"{item:g}" if isinstance(item, float) else str(item) for item in values)


def _told_apart(found: list[tuple[Case, str]]) -> list[Case]:
    """Rename cases whose stems collide. They gain what the config changed, their folder, or a number."""
    stems = Counter(case.stem for case, _ in found)
    names = [case.stem + (suffix if stems[case.stem] > 1 else "") for case, suffix in found]
    shared, seen, cases = Counter(names), Counter[str](), []
    for (case, _), name in zip(found, names, strict=True):
        if shared[name] > 1 and case.file:
            name = f"{case.file.resolve().parent.name}/{name}"
        seen[name] += 1
        name += f" ({seen[name]})" if seen[name] > 1 else ""
        cases.append(Case(name, case.stem, case.instance, case.file))
    return cases


def read_reference(path: Path) -> Iterator[tuple[str, float]]:
    """Yield each instance's best-known cost. A line with an empty cost is passed over."""
    text = read_text(path)
    separator = max(",;\t", key=text.partition("\n")[0].count)
    try:
        headers, *rows = list(csv.reader(io.StringIO(text), delimiter=separator)) or [[]]
    except csv.Error as error:
        raise InputError(f"it is no CSV file: {error}", path) from None
    headers = [header.strip().lower() for header in headers]
    if not {"instance", "cost"} <= set(headers):
        raise InputError(f"its columns are {headers[:8]}", path, "line 1", "It needs `instance` and `cost`")
    seen: dict[str, float] = {}
    for line, row in enumerate(rows, 2):
        cells = dict(zip(headers, (cell.strip() for cell in row), strict=False))
        if not cells.get("cost"):
            continue
        try:
            cost = float(cells["cost"].replace(",", ".") if separator == ";" else cells["cost"])
        except ValueError:
            cost = math.nan
        if not 0 <= cost < math.inf or any(cell.strip() for cell in row[len(headers) :]):
            cause = f"{separator.join(row)!r} gives no cost"
            raise InputError(cause, path, f"line {line}", "Write a number, with a point for decimals")
        name = cells.get("instance", "")
        if seen.setdefault(name, cost) != cost:
            raise InputError(f"{name!r} has a second cost", path, f"line {line}", "Keep one")
        yield name, cost
