"""Loads the installed plugins one by one, and records why any of them failed to load."""

import re
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib.metadata import Distribution, EntryPoint, entry_points
from typing import Any, TypeVar, cast

from pydantic import ValidationError

from milkrun_core.model.errors import Fault, InputError, PluginError, suggestion
from milkrun_core.plugin.arithmetic import Arithmetic, with_options
from milkrun_core.plugin.blame import raised
from milkrun_core.plugin.disturbance import Disturbance
from milkrun_core.plugin.registry.kinds import class_fault, name_of
from milkrun_core.plugin.registry.offers import offers, version_fault
from milkrun_core.plugin.rule import Rule
from milkrun_core.plugin.solver import Solver

T = TypeVar("T")

BUILT_IN = "milkrun"
RESERVED = {
    "arithmetic": "crisp ofn triangular triangular-max",
    "disturbance": "breakdown cancel delay demand order progress relocate traffic window",
    "format": "solomon vroom vrplib",
    "solver": "auto backtracking cpsat greedy labelling lns ortools-routing pyvrp vroom",
}
"""The names that no plugin has ever been able to take. Adding to them could break a plugin that works."""
SCRIPT = "this script"
"""The owner of whatever is given to `register`. No distribution can have this name."""


@dataclass(frozen=True)
class Entry:
    """A registered class, and the distribution that offers it."""

    kind: str
    name: str
    cls: type[Any]
    owner: str
    version: str

    @property
    def yields(self) -> bool:
        """Whether it is a built-in that gives its name up to a plugin, which may have had the name first."""
        return self.owner == BUILT_IN and self.name not in RESERVED.get(self.kind, "").split()


@dataclass(frozen=True)
class Failure:
    """A plugin that failed to load. If `kind` is None, `name` is the name of its entry point."""

    kind: str | None
    name: str
    owner: str
    version: str
    reason: str

    def __str__(self) -> str:
        return f"{self.kind or 'plugin'} {self.name!r} of {credit(self)} failed to load: {self.reason}"

    def explains(self, kind: str, name: str) -> bool:
        """Tell whether this failure is the likely reason that no plugin has that kind and name."""
        if self.kind is not None:
            return (self.kind, self.name) == (kind, name)
        return _plain(name) in (_plain(self.name), _plain(self.owner).removeprefix("milkrun-"))


def credit(offer: Entry | Failure) -> str:
    """Return the name and version of the distribution that offers it."""
    return f"{offer.owner} {offer.version}".strip()


@cache
def _owner(distribution: Distribution | None) -> tuple[str, str]:
    if distribution is None:
        return "an unknown distribution", ""
    metadata = distribution.metadata
    return metadata["Name"], metadata["Version"]


def _plain(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def _reason(error: BaseException) -> str:
    return str(error) if isinstance(error, PluginError) else raised(error)


class Registry:
    """The classes on offer, by kind and name, and the `failures` of those that cannot be used."""

    def __init__(self) -> None:
        self._entries: dict[tuple[str, str], Entry] = {}
        self.failures: list[Failure] = []

    def discover(self, points: Iterable[EntryPoint]) -> None:
        """Load entry points. A reserved name stays with its built-in. One that two claim goes to neither."""
        claims: dict[tuple[str, str], dict[type, Entry]] = {}
        for point in sorted(points, key=lambda point: (point.name, point.value)):
            owner, version = _owner(point.dist)
            for entry in self._load(point, owner, version):
                rivals = claims.setdefault((entry.kind, entry.name), {})
                if entry.cls not in rivals or owner == BUILT_IN:
                    rivals[entry.cls] = entry
        for rivals in claims.values():
            self._settle(list(rivals.values()))

    def _load(self, point: EntryPoint, owner: str, version: str) -> list[Entry]:
        outdated, entries = None, []
        try:
            # Standard output belongs to the command's result.
            with redirect_stdout(sys.stderr):
                plugin = point.load()
                outdated = version_fault(plugin)
                offered = offers(plugin)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            self.failures.append(Failure(None, point.name, owner, version, outdated or _reason(error)))
            return []
        for kind, cls in offered:
            name = name_of(cls)
            if reason := outdated or class_fault(kind, cls):
                self.failures.append(
                    Failure(kind if name else None, name or point.name, owner, version, reason)
                )
            else:
                entries.append(Entry(kind, cls.name, cls, owner, version))
        return entries

    def _settle(self, rivals: list[Entry]) -> None:
        rivals = [entry for entry in rivals if not entry.yields] or rivals
        entitled = [entry for entry in rivals if entry.owner == BUILT_IN] or rivals
        winner = entitled[0] if len(entitled) == 1 else None
        for entry in rivals:
            if entry is winner:
                self._entries[entry.kind, entry.name] = entry
                continue
            others = " and ".join(credit(other) for other in rivals if other is not entry)
            outcome = "the built-in one is used" if winner else "neither is used"
            reason = f"its name is also claimed by {others}, and {outcome}: rename or uninstall it"
            self.failures.append(Failure(entry.kind, entry.name, entry.owner, entry.version, reason))

    def register(self, *plugins: object) -> None:
        """Add a script's classes, replacing its earlier ones of the same names. If one fails, add none."""
        added = {}
        for plugin in plugins:
            try:
                if outdated := version_fault(plugin):
                    raise PluginError(outdated)
                for kind, cls in offers(plugin):
                    if reason := class_fault(kind, cls):
                        raise PluginError(reason)
                    added[kind, cls.name] = self._claim(kind, cls)
            except Exception as error:
                label = getattr(plugin, "__name__", type(plugin).__name__)
                raise PluginError(f"cannot register {label}: {_reason(error)}") from error
        self._entries.update(added)

    def _claim(self, kind: str, cls: Any) -> Entry:
        holder = self._entries.get((kind, cls.name))
        if holder is None or holder.owner == SCRIPT or (holder.yields and holder.cls is not cls):
            return Entry(kind, cls.name, cls, SCRIPT, "")
        if holder.cls is not cls:
            raise PluginError(f"the {kind} name {cls.name!r} belongs to {credit(holder)}: choose another")
        return holder

    @contextmanager
    def restored(self) -> Iterator[None]:
        """Undo, at the end of the `with` block, whatever was registered inside it."""
        before = dict(self._entries), list(self.failures)
        try:
            yield
        finally:
            self._entries, self.failures = before

    def entries(self, kind: str) -> list[Entry]:
        """List the entries of one kind, sorted by name."""
        return [entry for key, entry in sorted(self._entries.items()) if key[0] == kind]

    def entry(self, kind: str, name: str) -> Entry:
        """Find an entry. Raise `PluginError` if it failed to load, and `InputError` if it is unknown."""
        if (kind, name) in self._entries:
            return self._entries[kind, name]
        if causes := [str(failure) for failure in self.failures if failure.explains(kind, name)]:
            raise PluginError("\n".join(causes))
        cause = f"there is no {kind} named {name!r}"
        if unread := sorted({credit(failure) for failure in self.failures if failure.kind is None}):
            cause += f", unless in {' or '.join(unread)}, which failed to load (see `milkrun plugins`)"
        raise InputError(cause, remedy=suggestion(name, [entry.name for entry in self.entries(kind)]))

    def arithmetic(self, name: str) -> Arithmetic[Any]:
        """Create the arithmetic of that name. Options may follow the name, as in `padded:percent=30`."""
        if ("arithmetic", name) not in self._entries and ":" in name:
            return with_options(self.entry("arithmetic", name.partition(":")[0]).cls, name)
        return cast(Arithmetic[Any], _build(self.entry("arithmetic", name), {}))

    def solver(self, name: str, /, **options: Any) -> Solver:
        """Create the solver of that name with these options."""
        return cast(Solver, _build(self.entry("solver", name), options))

    def rule(self, name: str) -> Rule:
        """Create the routing rule of that name."""
        return cast(Rule, _build(self.entry("rule", name), {}))

    def disturbance(self, name: str) -> type[Disturbance]:
        """Return the class that reads events of that kind."""
        return self.entry("disturbance", name).cls


def _build(entry: Entry, options: dict[str, Any]) -> Any:
    try:
        return entry.cls(**options)
    except (Exception, SystemExit) as error:
        if isinstance(error, ValidationError) and entry.kind == "solver":
            raise InputError(_option_fault(entry, item) for item in error.errors()) from None
        raise PluginError(
            f"{entry.kind} {entry.name!r} of {credit(entry)} failed: {_reason(error)}"
        ) from error


def _option_fault(entry: Entry, error: Any) -> Fault:
    option, place = ".".join(map(str, error["loc"])), f"solver {entry.name}"
    if error["type"] == "extra_forbidden":
        remedy = suggestion(option, entry.cls.model_fields) or "It takes none"
        return Fault(f"there is no option {option!r}", place=place, remedy=remedy)
    if error["type"] == "missing":
        return Fault(f"the option {option!r} is needed", place=place)
    cause = f"option {option!r} cannot be {error['input']!r}" if option else "its options do not fit"
    return Fault(cause, place=place, remedy=error["msg"].removeprefix("Value error, "))


_loading = threading.RLock()
_shared: Registry | None = None


def registry() -> Registry:
    """Return this process's registry. The first call loads every installed plugin."""
    global _shared
    with _loading:
        if _shared is None:
            # It is set first, so that a plugin which asks for it on import does not restart the loading.
            _shared = Registry()
            try:
                _shared.discover(entry_points(group="milkrun"))
            except BaseException:
                _shared = None
                raise
        return _shared


def register(plugin: T, /, *more: object) -> T:
    """Make plugins known to this process without packaging them. It also works as a class decorator.

    Each is a solver, arithmetic, disturbance, format or rule class, or a module or object with hooks.
    Registering a name again replaces the earlier class. An installed plugin's name is a `PluginError`.
    """
    registry().register(plugin, *more)
    return plugin
