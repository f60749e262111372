"""Finds the installed plugins, one by one, and keeps what went wrong with any of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import Any, cast

import pluggy

from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.plugin import hooks
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.disturbance import Disturbance
from milkrun_core.plugin.format import Format
from milkrun_core.plugin.solver import Solver

KINDS: dict[str, type] = {
    "arithmetic": Arithmetic,
    "disturbance": Disturbance,
    "solver": Solver,
    "format": Format,
}


@dataclass(frozen=True)
class Entry:
    """A registered class, and the distribution that offers it."""

    kind: str
    name: str
    cls: type[Any]
    owner: str
    version: str


class Registry:
    """The classes on offer, by kind and name."""

    def __init__(self) -> None:
        self._manager = pluggy.PluginManager("milkrun")
        self._manager.add_hookspecs(hooks)
        self._entries: dict[tuple[str, str], Entry] = {}

    def add(self, plugin: object, owner: str, version: str = "") -> None:
        """Register an object with hooks."""
        self._manager.register(plugin)
        for caller in self._manager.get_hookcallers(plugin) or []:
            kind = caller.name.removeprefix("milkrun_").removesuffix("s")
            for impl in caller.get_hookimpls():
                if impl.plugin is plugin:
                    for cls in cast(Any, impl.function()):
                        self._entries[kind, cls.name] = Entry(kind, cls.name, cls, owner, version)

    def entries(self, kind: str) -> list[Entry]:
        """Everything of one kind, by name."""
        return [entry for key, entry in sorted(self._entries.items()) if key[0] == kind]

    def entry(self, kind: str, name: str) -> Entry:
        """The entry of that name, or an error that says which there are."""
        if (kind, name) not in self._entries:
            known = [entry.name for entry in self.entries(kind)]
            raise InputError(f"there is no {kind} named {name!r}", remedy=suggestion(name, known))
        return self._entries[kind, name]

    def arithmetic(self, name: str) -> Arithmetic[Any]:
        """The arithmetic of that name."""
        return cast(Arithmetic[Any], self.entry("arithmetic", name).cls())

    def solver(self, name: str, **options: Any) -> Solver:
        """The solver of that name, with its options."""
        return cast(Solver, self.entry("solver", name).cls(**options))

    def disturbance(self, name: str) -> type[Disturbance]:
        """The model of the events of that kind."""
        return self.entry("disturbance", name).cls


@cache
def registry() -> Registry:
    """This process's registry, with every installed plugin loaded."""
    found = Registry()
    for point in entry_points(group="milkrun"):
        assert point.dist is not None
        found.add(point.load(), point.dist.name, point.dist.version)
    return found
