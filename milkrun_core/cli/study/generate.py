"""`milkrun generate`."""

from __future__ import annotations

from pathlib import Path
from typing import Any, get_args

import click

from milkrun_core.cli import options
from milkrun_core.cli.output import tell
from milkrun_core.cli.stdout import print_json
from milkrun_core.cli.study.shared import comma_separated
from milkrun_core.files.write import check_output, save
from milkrun_core.files.write.dump import instance_json, instance_yaml
from milkrun_core.report.terminal import count
from milkrun_core.study.generate import generate
from milkrun_core.study.generate.recipe import Kind, Rule


@click.command("generate")
@click.option("--customers", type=int, default=20, metavar="N", help="How many. [default: 20]")
@click.option("--vehicles", type=int, metavar="N", help="[default: one for every ten customers]")
@click.option("--window", type=float, metavar="MINUTES", help="Width of each window. [default: 120]")
@click.option(
    "--spread",
    type=(float, float),
    metavar="LOW HIGH",
    help="Travel times as factors of the typical ones. [default: 0.8 1.2]",
)
@click.option("--events", type=int, metavar="N", help="How many. [default: 0]")
@click.option(
    "--kinds",
    metavar="KIND,...",
    callback=comma_separated,
    help=f"Of events: {', '.join(get_args(Kind))}. [default: the first five]",
)
@click.option(
    "--rules",
    metavar="RULE,...",
    callback=comma_separated,
    help=f"Rules of real rounds to use: {', '.join(get_args(Rule))}. [default: none]",
)
@click.option("--cycles", type=int, metavar="N", help="Spread the events over this many. [default: 1]")
@click.option("--routes", is_flag=True, help="Include routes in force: on time, but not the cheapest.")
@click.option("--seed", type=int, metavar="N", help="Seed of the random choices. [default: 0]")
@click.option("--name", metavar="TEXT", help="The instance's name.")
@click.option("--out", type=options.PATH, metavar="FILE", help="Save it: as JSON if so named, else as YAML.")
@options.as_json
def command(out: Path | None, as_json: bool, **given: Any) -> None:
    """Make a seeded random instance whose fleet can serve everyone.

    Without --out it is printed, as YAML unless --json is given.

    \b
    Example:
      milkrun generate --customers 50 --events 10 --seed 1 --out day.yaml
    """
    check_output(out)
    instance = generate(**{key: value for key, value in given.items() if value is not None})
    if out is not None:
        save(instance, out)
        sizes = (len(instance.customers), "customer"), (instance.fleet_size(), "vehicle")
        tell(f"Wrote {out}: {count(*sizes[0])}, {count(*sizes[1])}, {count(len(instance.events), 'event')}")
    if as_json:
        print_json(instance_json(instance))
    elif out is None:
        click.echo(instance_yaml(instance), nl=False)
