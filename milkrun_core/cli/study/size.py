"""`milkrun size`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from milkrun_core.cli.study import shared as studies
from milkrun_core.report.pages.sizing import sizing_page
from milkrun_core.study.size import size


@click.command("size")
@click.option(
    "--alphas",
    metavar="A,B,...",
    callback=studies.comma_separated,
    help="The cuts to plan for and price. [default: 0,0.25,0.5,0.75,1]",
)
@studies.chance
@studies.shared
def command(file: Path, as_json: bool, full: bool, **given: Any) -> None:
    """Find the buffers, the shortest period, the smallest fleet and the price of safety.

    FILE is a mission, or an instance whose routes are taken as they are; without routes it is
    planned first. The time limit holds for each solve: by default 5 s for each alpha's plan, and
    1 s for each period and fleet that is tried.

    \b
    Example:
      milkrun size paper.yaml --alphas 0,0.5,1
    """
    result = studies.study(size, file, given)
    studies.conclude(result, sizing_page(result), as_json, full)
