"""Describes the public surface, a promise a line. Run it as a module to pin what has been added."""

import dataclasses
import enum
import inspect
import typing
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import click
from pydantic import BaseModel

from milkrun_core.cli.main import COMMANDS, cli
from milkrun_core.model.instance import Site
from milkrun_core.planning.options import Options
from milkrun_core.plugin import hooks
from milkrun_core.plugin.registry import registry
from milkrun_core.service.app import create_app
from milkrun_core.study.compare import CompareConfig
from milkrun_plugins.arithmetic import OFN

PINNED = Path(__file__).with_name("surface.txt")
MODULES = ["milkrun_core", "milkrun_core.plugin", "milkrun_core.testing"]


def pinned():
    return set(PINNED.read_text().splitlines())


def surface():
    seen, lines = set(), {f"option {name}" for name in Options.__annotations__}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            lines |= {f"{module.__name__}.{name}", *describe(getattr(module, name), seen)}
    for name in (name for name in vars(hooks) if name.startswith("milkrun_")):
        lines |= {f"hook {name}", *describe(getattr(hooks, name), seen)}
    for kind in ("arithmetic", "disturbance", "format", "solver"):
        for entry in (entry for entry in registry().entries(kind) if entry.owner == "milkrun"):
            fields = getattr(entry.cls, "model_fields", {})
            lines |= {f"{kind} {entry.name}", *(f"{kind} {entry.name}: {field}" for field in fields)}
    for name in COMMANDS:
        for index, parameter in enumerate(cli.get_command(None, name).params):
            flags = parameter.opts if isinstance(parameter, click.Option) else [f"argument {index}"]
            values = 0 if getattr(parameter, "is_flag", False) else parameter.nargs
            lines |= {f"milkrun {name} {flag} takes {values}" for flag in flags}
    for cls in (OFN, CompareConfig, Site):  # `Instance.points` was released as holding a `Site`.
        lines |= set(describe(cls, seen))
    return lines | set(routes())


def routes():
    """The service's documented routes, and the parameters of each."""
    for path, methods in create_app(SimpleNamespace(config=None)).openapi()["paths"].items():
        for method, operation in methods.items():
            yield (route := f"{method.upper()} {path}")
            yield from (f"{route} takes {parameter['name']}" for parameter in operation.get("parameters", ()))


def describe(thing, seen):
    """A function's arguments or a class's members, and those of every class that it returns or holds."""
    for inner in typing.get_args(thing):
        yield from describe(inner, seen)
    ours = getattr(thing, "__module__", "").startswith("milkrun") and not typing.get_args(thing)
    if not ours or not (inspect.isfunction(thing) or inspect.isclass(thing)) or thing in seen:
        return
    seen.add(thing)
    if (name := thing.__qualname__).startswith("_"):
        return
    if inspect.isfunction(thing):
        parameters = inspect.signature(thing).parameters.values()
        yield f"{name} requires ({', '.join(p.name for p in parameters if required(p))})"
        for index, p in enumerate(parameters):
            default = f" = {p.default!r}" if isinstance(p.default, int | float | str | None) else ""
            yield f"{name} takes {p.name}{'' if p.kind >= p.VAR_POSITIONAL else f' at {index}'}{default}"
        yield from describe(inspect.get_annotations(thing).get("return") and returned(thing), seen)
    elif issubclass(thing, enum.Enum):
        yield from (f"{name}.{member.name} = {member.value}" for member in thing)
    else:
        yield f"{name} is abstract in ({', '.join(sorted(getattr(thing, '__abstractmethods__', ())))})"
        for field, kind in fields_of(thing).items():
            if not field.startswith("_"):
                yield f"{name}.{field}"
                yield from describe(kind, seen)
        for base in (base for base in thing.__mro__ if base.__module__.startswith("milkrun")):
            for member in (m for m in vars(base) if not m.startswith(("_", "model_"))):
                yield f"{name}.{member}"
                yield from describe(getattr(thing, member, None), seen)


def required(parameter):
    return parameter.default is parameter.empty and parameter.kind not in (
        parameter.VAR_POSITIONAL,
        parameter.VAR_KEYWORD,
    )


def returned(function):
    try:
        return typing.get_type_hints(function)["return"]
    except NameError:  # an annotation that only the type checker imports
        return None


def fields_of(cls):
    if issubclass(cls, BaseModel):
        cls.model_rebuild()
        return {name: field.annotation for name, field in cls.model_fields.items()}
    return typing.get_type_hints(cls) if dataclasses.is_dataclass(cls) else {}


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(surface() | pinned())))
