"""Asks one plugin, through its hooks, which classes it offers."""

from collections.abc import Iterable, Iterator
from typing import Any

import pluggy

from milkrun_core.model.errors import PluginError, suggestion
from milkrun_core.plugin import hooks
from milkrun_core.plugin.registry.kinds import KINDS, kind_of

HOOKS = {f"milkrun_{kind}s": kind for kind in KINDS}


def version_fault(plugin: object) -> str | None:
    """Return a message if the plugin was written for another version of the API, and otherwise None."""
    stated = getattr(plugin, "MILKRUN_API", 1)
    if stated == hooks.API_VERSION:
        return None
    return (
        f"it was written for plugin API {stated!r} (MILKRUN_API), and this milkrun has API "
        f"{hooks.API_VERSION}: install versions that match"
    )


def offers(plugin: object) -> list[tuple[str, Any]]:
    """List the kinds and classes, still unchecked, of a plugin that is either a class or has hooks."""
    if kind := kind_of(plugin) or kind_of(type(plugin)):
        return [(kind, plugin)]
    # Each plugin gets its own manager, so that one which fails half-way leaves no hook behind.
    manager = pluggy.PluginManager("milkrun")
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    callers = manager.get_hookcallers(plugin) or []
    for hook in HOOKS.keys() - {caller.name for caller in callers}:
        if hasattr(plugin, hook):
            raise PluginError(f"{hook} is not marked as a hook: put @hookimpl above it")
    if not callers:
        raise PluginError(f"it has no hook: define one of {', '.join(HOOKS)}, marked with @hookimpl")
    return [offer for caller in callers for offer in _call(caller)]


def _call(caller: pluggy.HookCaller) -> Iterator[tuple[str, Any]]:
    for hook in caller.get_hookimpls():
        if caller.name not in HOOKS:
            if hook.optionalhook:
                continue
            raise PluginError(f"there is no hook named {caller.name}. {suggestion(caller.name, HOOKS)}")
        if hook.kwargnames or hook.wrapper or hook.hookwrapper:
            raise PluginError(f"{caller.name} must be a plain hook: it is given no arguments, and wraps none")
        classes = hook.function()
        if not isinstance(classes, Iterable) or isinstance(classes, str):
            raise PluginError(f"{caller.name} returned {classes!r}: return a list of classes")
        yield from ((HOOKS[caller.name], cls) for cls in classes)
