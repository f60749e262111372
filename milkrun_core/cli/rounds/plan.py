"""`milkrun plan`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import make_mission
from milkrun_core.files.load import load_mission
from milkrun_core.files.write import check_output
from milkrun_core.missions import plan


@click.command("plan")
@click.argument("file", type=options.PATH)
@click.option(
    "--like",
    type=options.PATH,
    metavar="MISSION",
    help="Keep customers with their vehicle in this mission, and carry its unserved orders over.",
)
@options.planning
def command(file: Path, like: Path | None, **given: Any) -> None:
    """Plan one cycle of FILE: an instance, a benchmark file or an input of VROOM.

    Its events are ignored, and its routes are only a place to start from.

    \b
    Example:
      milkrun plan day.yaml --time-limit 10 --out mission.json
    """
    check_output(given["report"], like)
    make_mission(partial(plan, like=load_mission(like) if like else None), file, given)
