"""`milkrun run`."""

from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import make_mission
from milkrun_core.missions import run


@click.command("run")
@click.argument("file", type=options.PATH)
@options.planning
def command(file: Path, **given: Any) -> None:
    """Take the routes of FILE as they are, or plan; then decide each of its events.

    \b
    Example:
      milkrun run paper.yaml --report paper.html
    """
    make_mission(run, file, given)
