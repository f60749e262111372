"""`milkrun backup`."""

from __future__ import annotations

from pathlib import Path

import click

from milkrun_core.cli import options


@click.command("backup")
@click.argument("file", type=options.PATH)
@click.option(
    "--data",
    type=options.PATH,
    default=options.SERVICE_FOLDER,
    metavar="DIR",
    show_default=True,
    help="The service's folder.",
)
def command(file: Path, data: Path) -> None:
    """Copy the service's missions, decisions and drivers' links to FILE. The service may be running.

    To restore them, put FILE into an empty folder as milkrun.sqlite, and serve that folder.

    \b
    Example:
      milkrun backup monday.sqlite --data dispatch
    """
    from milkrun_core.report.terminal import count
    from milkrun_core.service.backup import back_up

    click.echo(f"Copied {count(back_up(data, file), 'mission')} to {file}.")
