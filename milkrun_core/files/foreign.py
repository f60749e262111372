"""Reads and writes, through their plugins, the files of other formats and their solutions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError

from milkrun_core.files.document import Document, parse_document
from milkrun_core.files.instance import build_instance
from milkrun_core.files.instance.matrices import noted
from milkrun_core.files.osrm.server import Server
from milkrun_core.files.osrm.table import RoutingError, judge
from milkrun_core.files.text import read_text
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.errors import InputError, MilkrunError, PluginError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.plugin.format import Format, Source
from milkrun_core.plugin.registry import registry


class Foreign:
    """A text in another format, with the plugin that reads it."""

    def __init__(self, reader: Format, source: Source) -> None:
        self._reader, self._source = reader, source

    @classmethod
    def recognised(cls, source: Source, notes: list[str]) -> Foreign | None:
        """Return the file with the first plugin that claims it, if one does."""
        for entry in registry().entries("format"):
            try:
                if (reader := entry.cls()).recognises(source):
                    return cls(reader, source)
            except Exception as error:  # One plugin's fault must not keep every other file from being read.
                notes.append(f"The format {entry.name!r} was skipped: it crashed with {error!r}.")
        return None

    @classmethod
    def of_file(cls, path: str | PathLike[str]) -> Foreign:
        """Return the instance file that a solution file belongs to."""
        if found := cls.recognised(Source(path=Path(path), text=read_text(Path(path))), []):
            return found
        cause = "solution files belong to benchmark files and to VROOM's input, and this is neither"
        raise InputError(cause, path, remedy="Give the instance `routes`, and save the mission with --out")

    @classmethod
    def of_request(cls, text: str, name: str = "vroom", osrm: Server | None = None) -> Foreign:
        """Return a request in the format `name`. The server, if any, is asked for the roads at most once."""
        reader = next(entry for entry in registry().entries("format") if entry.name == name).cls()
        roads = None if osrm is None else cache(partial(_roads, osrm))
        return cls(reader, Source(path=Path("request"), text=text, roads=roads))

    def keys(self) -> dict[str, Any]:
        """Return the keys of the instance, unchecked."""
        with self._guarded():
            return dict(self._reader.read(self._source))

    def instance(self) -> Instance:
        """Return the checked instance."""
        return build_instance(Document(self.keys(), str(self._source.path)), self._source.path.parent)

    def solved(self, instance: Instance, solution: str | PathLike[str]) -> Instance:
        """Return the instance with the routes of a solution file in place of its own."""
        with self._guarded():
            given = Source(path=Path(solution), text=read_text(solution))
            routes = self._reader.read_solution(self._source, given)
        keys = dict(instance) | {"routes": routes, "events": []}
        checked = build_instance(Document(keys, str(solution)), Path()).routes
        note = f"The routes are those of {Path(solution).name}."
        return noted(instance.model_copy(update={"routes": checked}), note)

    def answer(self, mission: Mission) -> str:
        """Return the mission's plan as the text of this format's solution file."""
        with self._guarded():
            plan = mission.plan.model_dump(mode="json", by_alias=True)
            return self._reader.write_solution(self._source, plan)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Name the file in the plugin's errors, and blame the plugin for anything else that it raises."""
        path = self._source.path
        try:
            yield
        except RoutingError:
            raise
        except InputError as error:
            raise InputError(error.faults, path) from None
        except MilkrunError:
            raise
        except Exception as error:
            if isinstance(error, ValidationError) and self._source.text.lstrip().startswith("{"):
                document = parse_document(self._source.text, str(path))
                raise document.error(flaws_of(error, BaseModel, document.data)) from None
            raise PluginError(f"the format {self._reader.name!r} crashed on {path}: {error!r}") from error


def _roads(server: Server, points: tuple[tuple[float, float], ...]) -> tuple[Any, Any]:
    from milkrun_core.files.osrm.client import fetch_table

    table = fetch_table(server, np.array(points), ["durations", "distances"])
    judge(table, [f"[{lon}, {lat}]" for lat, lon in points], np.array(points), server.name, server.max_snap)
    return table.cells["durations"], table.cells["distances"]
