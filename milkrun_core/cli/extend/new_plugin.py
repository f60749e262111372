"""`milkrun new-plugin`."""

import os
import shlex
import subprocess
import sys
from importlib.util import find_spec

import click

from milkrun_core.cli.skeleton import new_plugin
from milkrun_core.plugin.registry.kinds import KINDS


@click.command("new-plugin")
@click.argument("name")
@click.option("--kind", type=click.Choice(list(KINDS)), default="solver", show_default=True)
def command(name: str, kind: str) -> None:
    """Write, into the new folder NAME, an installable project with a working plugin and its tests.

    \b
    Example:
      milkrun new-plugin stranger --kind solver
    """
    project = new_plugin(name, kind)
    # The steps name this interpreter, because milkrun would not find a plugin installed elsewhere.
    python = subprocess.list2cmdline([sys.executable]) if os.name == "nt" else shlex.quote(sys.executable)
    install = f"{python} -m pip install" if find_spec("pip") else f"uv pip install --python {python}"
    steps = [f'{install} -e "./{name}[test]"', f"{python} -m pytest {name}", "milkrun plugins"]
    click.echo(f"Wrote the {kind} {name}. Its code is in {name}/{project.source}.")
    click.echo("\nInstall it beside milkrun, and test it:")
    click.echo("\n".join(f"  {step}" for step in steps))
    click.echo(
        "\nTry it:" if kind in ("format", "rule") else "\nTry it, on the samples that `milkrun init` writes:"
    )
    click.echo("\n".join(f"  {step}" for step in project.uses(f"{name}/")))
