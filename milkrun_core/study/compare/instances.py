"""Finds, reads and names a config's instances, and their reference costs."""

from __future__ import annotations

import csv
import glob
import hashlib
import io
import json
import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

from milkrun_core.files.document import Document
from milkrun_core.files.load import load, parse_instance
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.files.text import read_text
from milkrun_core.model.arguments import validated
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import MATRICES, Instance
from milkrun_core.planning.options import at_alpha
from milkrun_core.study.compare.config import Source
from milkrun_core.study.compare.sweep import SEED, Settings, Sweep, SweptKey, brief
from milkrun_core.study.generate import Recipe, generate

DATA = "$MILKRUN_DATA"
"""At the start of a path: the folder in that environment variable, or else `data` in the working folder."""


@dataclass(frozen=True)
class Case:
    """An instance under the name that its rows carry. `stem` is its key in a reference file."""

    name: str
    stem: str
    instance: Instance
    file: Path | None = None
    settings: Settings = field(default_factory=dict)
    """The values of the swept keys that made it."""
    group: str = ""
    show: bool = False

    @property
    def variant(self) -> str:
        """Return the group and the swept settings in words. Only cases of one variant are ever averaged."""
        swept = brief({key: value for key, value in self.settings.items() if key != SEED})
        return f"{self.group} {swept}".strip()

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


def read_cases(sweep: Sweep, document: Document, base: Path, faults: list[Fault]) -> list[Case]:
    """Read every instance once in each variant. What is wrong with any of them is added to `faults`."""
    found: dict[str, dict[tuple[object, str], tuple[Case, str]]] = {}
    for index, source in enumerate(sweep.config.instances):
        suffix = brief(
            source.model_dump(exclude={"file", "generate", "count", "group", "show"}, exclude_none=True)
        )
        try:
            origins = _origins(source, document, ("instances", index), base)
        except InputError as error:
            faults += error.faults
            continue
        for (settings, changes), origin in product(sweep.instances(), origins):
            try:
                case = _case(source, origin, changes)
                case = replace(case, settings=settings, group=source.group or "", show=source.show)
            except InputError as error:
                swept = [Flaw(("sweep",), f"with {brief(settings)}, {fault}", "") for fault in error.faults]
                faults += document.error(swept).faults if settings else error.faults
                continue
            key = origin.resolve() if isinstance(origin, Path) else (source.generate, origin, case.stem)
            found.setdefault(case.variant, {}).setdefault((key, suffix), (case, suffix))
    return [case for variant in found.values() for case in _told_apart(list(variant.values()))]


def _origins(source: Source, document: Document, keys: Keys, base: Path) -> Sequence[Path | int]:
    """Return the files of a source, or else the number of each instance that it generates."""
    if (source.file is None) == (source.generate is None):
        raise document.error(
            [Flaw(keys, "an instance needs either `file` or `generate`", "Give one of them")]
        )
    if source.file is None:
        if stray := [key for key in ("vehicles", "spread", "rounding") if getattr(source, key) is not None]:
            remedy = "Give `vehicles` and `spread` inside `generate`"
            raise document.error([Flaw((*keys, stray[0]), f"{stray[0]!r} is for files", remedy)])
        return range(source.count or 1)
    if source.count is not None:
        raise document.error([Flaw((*keys, "count"), "'count' is for generated instances", "Leave it out")])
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


def _case(source: Source, origin: Path | int, changes: Mapping[SweptKey, Any]) -> Case:
    recipe = {target.option: value for target, value in changes.items() if target.kind == "generate"}
    keys = {target.option: value for target, value in changes.items() if target.kind == "instance"}
    reading: Settings = {key: keys.pop(key) for key in ("alpha", "spread", "rounding") if key in keys}
    if isinstance(keys.get("vehicles"), int):
        reading["vehicles"] = keys.pop("vehicles")
    if isinstance(origin, int):
        assert source.generate is not None
        recipe |= {key: reading.pop(key) for key in ("spread", "vehicles") if key in reading}
        chosen = validated(Recipe, **source.generate.model_dump() | recipe)
        chosen = chosen.model_copy(update={"seed": chosen.seed + origin})
        stem, instance, path = chosen.title, generate(**chosen.model_dump()), None
    source = validated(Source, **source.model_dump() | reading)
    if isinstance(origin, Path):
        stem, path = origin.stem, origin
        instance = load(path, rounding=source.rounding, vehicles=source.vehicles, spread=source.spread)
    return Case(stem, stem, _changed(at_alpha(instance, source.alpha), keys), path)


def _changed(instance: Instance, keys: Mapping[str, Any]) -> Instance:
    """Set keys such as `travel.speed`. One that leads through a list is set on each of its entries."""

    def put(within: Any, path: list[str], value: Any) -> None:
        if isinstance(within, list):
            for entry in within:
                put(entry, path, value)
        elif not isinstance(within, dict):
            raise InputError(f"{within!r} has no key {path[0]!r}")
        elif path[1:]:
            put(within.setdefault(path[0], {}), path[1:], value)
        else:
            within[path[0]] = value

    if not keys:
        return instance
    data = json.loads(instance.model_dump_json(exclude_none=True))
    for key, value in keys.items():
        put(data, key.split("."), value)
    return parse_instance(data)


def _told_apart(found: list[tuple[Case, str]]) -> list[Case]:
    """Rename cases whose stems collide. They gain what the config changed, their folder, or a number."""
    stems = Counter(case.stem for case, _ in found)
    names = [
        f"{case.stem} {suffix}" if suffix and stems[case.stem] > 1 else case.stem for case, suffix in found
    ]
    shared, seen, cases = Counter(names), Counter[str](), []
    for (case, _), name in zip(found, names, strict=True):
        if shared[name] > 1 and case.file:
            name = f"{case.file.resolve().parent.name}/{name}"
        seen[name] += 1
        name += f" ({seen[name]})" if seen[name] > 1 else ""
        cases.append(replace(case, name=name))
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
