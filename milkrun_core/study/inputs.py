"""Turns the arguments of a study into the mission and the arithmetics that it is about."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from milkrun_core.missions import check_unchanged, run
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.options import Options
from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.registry import registry

BUILT_IN_ORDER = ("ofn", "triangular", "triangular-max", "crisp")


def mission_of(source: Instance | Mission, options: Options) -> Mission:
    """What a study is about: a mission as it is, or that of an instance without its events."""
    if isinstance(source, Mission):
        check_unchanged(source, options)
        return source
    return run(source.model_copy(update={"events": ()}), **options)


def arithmetics_named(names: Sequence[str] | None) -> list[Arithmetic[Any]]:
    """The arithmetics with these names, or all that are registered."""
    if names is None:
        known = [entry.name for entry in registry().entries("arithmetic")]
        names = [*(name for name in BUILT_IN_ORDER if name in known), *known]
    if not names:
        raise InputError("no arithmetic is named", place="arithmetics", remedy="Leave it out to get them all")
    found = []
    for name in dict.fromkeys([names] if isinstance(names, str) else names):
        with blaming("arithmetic", name):
            found.append(registry().arithmetic(name))
    return found
