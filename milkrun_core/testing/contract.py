"""The parts that the four suites share. They find the plugin, run its rules and report every failure."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

from milkrun_core.plugin.blame import raised
from milkrun_core.plugin.registry import registry
from milkrun_core.plugin.registry.kinds import class_fault, description_of

Rule = Callable[[], None]


class ContractError(AssertionError):
    """A plugin breaks its contract. The message lists what to fix."""


class HungError(ContractError):
    """A call is still running, so no further rule can be tried."""


def require(kept: object, message: str) -> None:
    """Fail the present rule unless `kept`. Unlike `assert`, it survives `python -O`."""
    if not kept:
        raise ContractError(message)


def class_of(kind: str, plugin: Any) -> Any:
    """Return the class of a plugin that is given by registered name, as a class, or as an instance."""
    __tracebackhide__ = True
    if isinstance(plugin, str):
        return registry().entry(kind, plugin).cls
    cls = plugin if isinstance(plugin, type) else type(plugin)
    if reason := class_fault(kind, cls):
        raise ContractError(reason)
    return cls


def instance_of(kind: str, plugin: Any) -> Any:
    """Return the plugin itself if it is an instance, and otherwise one with the default options."""
    __tracebackhide__ = True
    cls = class_of(kind, plugin)
    return plugin if isinstance(plugin, cls) else cls()


def enforce(kind: str, cls: Any, rules: Iterable[Rule]) -> None:
    """Run every rule, and raise one `ContractError` for all that fail."""
    __tracebackhide__ = True
    faults: list[str] = []
    cause: BaseException | None = None
    if not description_of(cls):
        faults.append(f"{cls.__name__} has no docstring: its first line is what `milkrun plugins` shows")
    with redirect_stdout(io.StringIO()) as printed:
        for rule in rules:
            try:
                rule()
            except ContractError as error:
                faults.append(str(error))
                cause = cause or error.__cause__
                if isinstance(error, HungError):
                    break
            except (Exception, SystemExit) as error:
                faults.append(f"it raised {raised(error)}")
                cause = cause or error
    if printed.getvalue():
        faults.append(f"it printed {printed.getvalue()[:40]!r}, which would spoil --json: use standard error")
    if faults:
        lines = "".join(f"\n- {fault}" for fault in dict.fromkeys(faults))
        raise ContractError(f"the {kind} {cls.name!r} breaks its contract:{lines}") from cause


@contextmanager
def registered(*plugins: object) -> Iterator[None]:
    """Register plugins for the length of a `with` block. Anything else registered in it is undone too."""
    with registry().restored():
        registry().register(*plugins)
        yield
