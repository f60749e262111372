"""Reads and writes, through their plugins, the files of other formats and their solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from milkrun_core.files.document import Document, parse_document
from milkrun_core.files.instance import build_instance
from milkrun_core.files.instance.matrices import noted
from milkrun_core.files.osrm.router import Router
from milkrun_core.files.osrm.table import RoutingError
from milkrun_core.files.text import read_text
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.errors import InputError, MilkrunError, PluginError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.plugin.format import Format, Reply, Source
from milkrun_core.plugin.registry import registry

Routes = Mapping[str, Sequence[str]]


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
    def of_any_file(cls, path: Path) -> Foreign | None:
        """Return a file with its plugin, if it has one. Whatever is wrong with it is for `load` to say."""
        with suppress(InputError, OSError):
            if path.is_file():
                return cls.recognised(Source(path=path, text=read_text(path)), [])
        return None

    @classmethod
    def of_request(cls, text: str, name: str = "vroom", router: Router | None = None) -> Foreign:
        """Return a client's request in the format `name`."""
        reader = next(entry for entry in registry().entries("format") if entry.name == name).cls()
        return cls(reader, Source(path=Path("request"), text=text, router=router, request=True))

    def keys(self, routes: Routes | None = None) -> dict[str, Any]:
        """Return the keys of the instance, unchecked."""
        with self._guarded():
            keys = dict(self._reader.read(replace(self._source, routes=routes)))
        return keys if routes is None else keys | {"routes": routes}

    def instance(self, routes: Routes | None = None) -> Instance:
        """Return the checked instance, with these routes if there are any."""
        return build_instance(Document(self.keys(routes), str(self._source.path)), self._source.path.parent)

    def solved(self, instance: Instance, solution: str | PathLike[str]) -> Instance:
        """Return the instance with the routes of a solution file in place of its own."""
        with self._guarded():
            given = Source(path=Path(solution), text=read_text(solution))
            routes = self._reader.read_solution(self._source, given)
        keys = dict(instance) | {"routes": routes, "events": []}
        checked = build_instance(Document(keys, str(solution)), Path()).routes
        if self.approximates() and self.is_unchanged(instance):
            instance = self.instance(routes)
        note = f"The routes are those of {Path(solution).name}."
        return noted(instance.model_copy(update={"routes": checked}), note)

    def is_unchanged(self, instance: Instance) -> bool:
        """Whether an instance has the file's own fleet and travel, which the reader's options can change."""
        own = self.instance()
        return (own.vehicles, own.travel) == (instance.vehicles, instance.travel)

    def reply(self) -> Reply | None:
        """Return the solution, if the file asks only for its own routes to be judged."""
        with self._guarded():
            return self._reader.reply(self._source)

    def approximates(self) -> bool:
        """Whether the file has rules that its instance only comes close to."""
        with self._guarded():
            return self._reader.approximates(self._source)

    def improved(self, routes: Routes, expired: Callable[[], bool]) -> Routes:
        """Return routes fitted to those rules."""
        with self._guarded():
            return self._reader.improve(replace(self._source, routes=routes), expired)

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
