"""What the commands `growth`, `simulate` and `size` share."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import about, check_outputs
from milkrun_core.cli.options import F
from milkrun_core.cli.output import draw, tell, tell_notes, watching
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.load import load_either
from milkrun_core.files.write import save
from milkrun_core.model.instance import Instance
from milkrun_core.planning.options import Options
from milkrun_core.study.on_time import mission_of
from milkrun_core.study.result import Study

S = TypeVar("S", bound=Study)


def comma_separated(_ctx: click.Context, _param: click.Parameter, words: str | None) -> list[str] | None:
    """The callback of an option that takes a list."""
    return None if words is None else words.replace(",", " ").split()


def shared(function: F) -> F:
    """FILE, and the options that say how to read it, plan it and show the result."""
    planning = (options.search, options.arithmetic, options.alpha, options.reading)
    out = click.option("--out", type=options.PATH, metavar="FILE", help="Save the mission that is studied.")
    for decorator in reversed((*planning, out, options.report, options.as_json, options.full)):
        function = decorator(function)
    return click.argument("file", type=options.PATH)(function)


def chance(function: F) -> F:
    """The options that say how days are drawn."""
    for decorator in (
        click.option(
            "--overrun", type=float, metavar="FACTOR", help="How far the tail reaches. [default: 2]"
        ),
        click.option(
            "--tail", type=float, metavar="0..1", help="Share of legs beyond their support. [default: 0]"
        ),
        click.option(
            "--correlation", type=float, metavar="0..1", help="Between any two times of a day. [default: 0]"
        ),
        click.option(
            "--draw",
            type=click.Choice(["triangular", "uniform", "low", "high", "learnt"]),
            help="How times fall. [default: as the instance's `chance` says, or triangular]",
        ),
        click.option("--cycles", type=int, metavar="N", help="Consecutive days in each run. [default: 10]"),
        click.option("--days", type=int, metavar="N", help="Days to simulate in all. [default: 10000]"),
    ):
        function = decorator(function)
    return function


arithmetics = click.option(
    "--arithmetics",
    metavar="NAME,...",
    callback=comma_separated,
    help="Those to compare. [default: all that are installed]",
)


def study(function: Callable[..., S], file: Path, report: Path | None, given: dict[str, Any]) -> S:
    """Run a study on a file with the options that were given, and write its report."""
    out = given.pop("out")
    check_outputs(out, report, file)
    source = load_either(file, **options.take_reading(given))
    if isinstance(source, Instance):
        tell_notes(source.notes)
    chosen = {key: value for key, value in given.items() if value is not None}
    with watching() as monitor:
        chosen["monitor"] = monitor
        planning = {key: chosen[key] for key in chosen.keys() & Options.__annotations__}
        with about(file):
            mission = mission_of(source, cast(Options, planning)) if out else None
        result = function(mission or source, **chosen)
    if mission:
        save(mission, out)
        tell(f"Wrote {out}")
    draw(result, report)
    return result


def conclude(result: Study, as_json: bool, show: Callable[[], None], late: bool = False) -> None:
    """Print the result, and exit with 1 if someone is unserved or late."""
    if as_json:
        print_json(result.to_json())
    else:
        show()
    left_out = any(not entry.skipped for entry in result.unserved)
    click.get_current_context().exit(int(late or result.plan_is_late or left_out))
