"""`milkrun compile`."""

import click

from milkrun_core.plugin.blame import blaming
from milkrun_core.plugin.registry import registry


@click.command("compile")
def command() -> None:
    """Compile the solvers now, so that no plan has to wait for that. It takes a few minutes, once.

    \b
    Example:
      milkrun compile
    """
    for entry in registry().entries("solver"):
        with blaming("solver", entry.name):
            entry.cls.compile_ahead(lambda notice: click.echo(notice, err=True))
    click.echo("The solvers are compiled.")
