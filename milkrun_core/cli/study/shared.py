"""What the commands `growth`, `simulate` and `size` share."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import about, check_outputs
from milkrun_core.cli.output import draw, tell, tell_reading, watching
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.load import load_either
from milkrun_core.files.write import save
from milkrun_core.model.study import Study
from milkrun_core.planning.options import Options
from milkrun_core.report.pages.outline import Page
from milkrun_core.report.printed import print_page
from milkrun_core.study.inputs import mission_of

S = TypeVar("S", bound=Study)


def comma_separated(_ctx: click.Context, _param: click.Parameter, words: str | None) -> list[str] | None:
    """The callback of an option that takes a list."""
    return None if words is None else words.replace(",", " ").split()


shared = options.together(
    click.argument("file", type=options.PATH),
    *(options.search, options.arithmetic, options.alpha, options.reading),
    click.option("--out", type=options.PATH, metavar="FILE", help="Save the mission that is studied."),
    *(options.report, options.as_json, options.full),
)
"""FILE, and the options that say how to read it, plan it and show the result."""

chance = options.together(
    click.option("--days", type=int, metavar="N", help="Days to simulate in all. [default: 10000]"),
    click.option("--cycles", type=int, metavar="N", help="Consecutive days in each run. [default: 10]"),
    click.option(
        "--draw",
        type=click.Choice(["triangular", "uniform", "low", "high", "learnt"]),
        help="How times fall. [default: as the instance's `chance` says, or triangular]",
    ),
    click.option("--correlation", type=float, metavar="0..1", help="Between times of one day. [default: 0]"),
    click.option("--tail", type=float, metavar="0..1", help="Share of legs beyond their range. [default: 0]"),
    click.option("--overrun", type=float, metavar="FACTOR", help="How far the tail reaches. [default: 2]"),
)
"""The options that say how days are drawn."""

arithmetics = click.option(
    "--arithmetics",
    metavar="NAME,...",
    callback=comma_separated,
    help="Those to compare. [default: all that are installed]",
)


def study(function: Callable[..., S], file: Path, given: dict[str, Any], *outputs: Path | None) -> S:
    """Run a study on a file, and write its report. `outputs` are the other files that will be written."""
    out, report = given.pop("out"), given.pop("report")
    check_outputs([out, report, *outputs], file)
    source = load_either(file, **options.take_reading(given))
    tell_reading(source)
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


def conclude(result: Study, page: Page, as_json: bool, full: bool, *, late: bool = False) -> None:
    """Print the result, and exit with 1 if someone is unserved or late."""
    if as_json:
        print_json(result.to_json())
    else:
        print_page(page, full=full)
    left_out = any(not entry.skipped for entry in result.unserved)
    click.get_current_context().exit(int(late or result.plan_is_late or left_out))
