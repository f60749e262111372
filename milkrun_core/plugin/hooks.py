"""The hooks through which a plugin offers its classes. They may be called in any order."""

from collections.abc import Iterable
from typing import Any

import pluggy

from milkrun_core.plugin.arithmetic import Arithmetic
from milkrun_core.plugin.disturbance import Disturbance
from milkrun_core.plugin.format import Format
from milkrun_core.plugin.rule import Rule
from milkrun_core.plugin.solver import Solver

API_VERSION = 1
"""A plugin sets `MILKRUN_API`, beside its hooks, to the version that it was written for. The default is 1."""

hookspec = pluggy.HookspecMarker("milkrun")
hookimpl = pluggy.HookimplMarker("milkrun")


@hookspec
def milkrun_arithmetics() -> Iterable[type[Arithmetic[Any]]]:  # type: ignore[empty-body]
    """The arithmetics that this plugin offers."""


@hookspec
def milkrun_disturbances() -> Iterable[type[Disturbance]]:  # type: ignore[empty-body]
    """The kinds of event that this plugin offers."""


@hookspec
def milkrun_solvers() -> Iterable[type[Solver]]:  # type: ignore[empty-body]
    """The solvers that this plugin offers."""


@hookspec
def milkrun_rules() -> Iterable[type[Rule]]:  # type: ignore[empty-body]
    """The routing rules that this plugin offers."""


@hookspec
def milkrun_formats() -> Iterable[type[Format]]:  # type: ignore[empty-body]
    """The file formats that this plugin offers."""
