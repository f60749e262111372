"""`milkrun plan`."""

from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import make_mission
from milkrun_core.missions import plan


@click.command("plan")
@click.argument("file", type=options.PATH)
@options.out
@options.report
@options.as_json
@options.full
@options.search
@options.arithmetic
@options.alpha
@options.reading
def command(file: Path, **given: Any) -> None:
    """Plan one cycle of FILE: YAML, JSON, Solomon, VRPLIB or VROOM.

    Its events are ignored, and its routes are only a place to start from.

    \b
    Example:
      milkrun plan day.yaml --time-limit 10 --out mission.json
    """
    make_mission(plan, file, given)
