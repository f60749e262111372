"""The options that several commands share. Their names are those of the API's keyword arguments."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from milkrun_core.cli.stdout import reserve

F = TypeVar("F", bound=Callable[..., Any])

SERVICE_FOLDER = "milkrun-data"
PATH = click.Path(path_type=Path, readable=False)
"""A path that the command itself checks, so that every message about a file has one form."""


def _names(kind: str) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    def complete(_ctx: click.Context, _param: click.Parameter, begun: str) -> list[str]:
        from milkrun_core.plugin.registry import registry

        return [entry.name for entry in registry().entries(kind) if entry.name.startswith(begun)]

    return complete


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    """Join options into one decorator."""

    def decorate(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


search = together(
    click.option(
        "--solver",
        metavar="NAME",
        shell_complete=_names("solver"),
        help="See `milkrun plugins`. [default: auto]",
    ),
    click.option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="For each plan or decision. [default: 5 for a plan, 1 for a decision]",
    ),
    click.option(
        "--iterations", type=int, metavar="N", help="Limit the search by steps, for repeatable runs."
    ),
    click.option("--seed", type=int, metavar="N", help="Seed of the random choices. [default: 0]"),
    click.option("--threads", type=int, metavar="N", help="Threads for the solver. [default: all cores]"),
)
"""solver, time_limit, iterations, seed, threads."""

alpha = click.option(
    "--alpha", type=float, metavar="0..1", help="Plan for this cut: 0 the slowest times, 1 the typical ones."
)
on_time = click.option(
    "--on-time",
    type=float,
    metavar="0..1",
    help="Find the cheapest plan in which each stop is on time on this share of days.",
)
arithmetic = click.option(
    "--arithmetic",
    metavar="NAME",
    shell_complete=_names("arithmetic"),
    help="ofn, triangular, triangular-max, crisp, padded, random, or a plugin's. [default: ofn]",
)

strict = click.option("--strict", is_flag=True, help="Refuse while a question about a sheet is open.")

reading = together(
    strict,
    click.option("--vehicles", type=int, metavar="N", help="Use this many vehicles in place of the file's."),
    click.option(
        "--spread",
        type=(float, float),
        metavar="LOW HIGH",
        help="Travel times as factors of the typical ones.",
    ),
    click.option(
        "--rounding", metavar="RULE", help="Of a benchmark file's distances: truncate, round or none."
    ),
)
"""strict, vehicles, spread, rounding: the keyword arguments of `load`."""

out = click.option("--out", type=PATH, metavar="FILE", help="Save the mission as JSON.")
solution = click.option(
    "--solution", type=PATH, metavar="FILE", help="Take the routes from a .sol file or an answer of VROOM."
)
solution_out = click.option(
    "--solution-out", type=PATH, metavar="FILE", help="Save the plan as a .sol file or an answer of VROOM."
)
report = click.option(
    "--report", type=PATH, metavar="FILE.html", help="Draw the result as a page that opens offline."
)
as_json = click.option(
    "--json", "as_json", is_flag=True, callback=reserve, help="Print the result alone, as JSON."
)
full = click.option("--full", is_flag=True, help="Print every row, however many there are.")
elsewhere = click.option(
    "--out", type=PATH, metavar="FILE", help="Save the result here, and leave MISSION as it is."
)
planning = together(
    out, report, as_json, full, search, arithmetic, alpha, on_time, reading, solution, solution_out
)
"""The options of `plan` and `run`."""


def take_outputs(options: dict[str, Any]) -> list[Any]:
    """Remove `out`, `report`, `as_json` and `full` from a command's keyword arguments, and return them."""
    return [options.pop(key) for key in ("out", "report", "as_json", "full")]


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Remove the `reading` options from a command's keyword arguments, and return them."""
    return {key: options.pop(key) for key in ("strict", "vehicles", "spread", "rounding")}
