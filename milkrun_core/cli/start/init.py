"""`milkrun init`."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path

import click

from milkrun_core.cli import options
from milkrun_core.files.write import make_folder
from milkrun_core.samples import SAMPLES, write_samples


@click.command("init")
@click.argument("folder", type=options.PATH, default=".")
@click.option(
    "--from", "source", type=options.PATH, metavar="FILE", help="A CSV file or a workbook of orders."
)
@click.option("--sheet", metavar="NAME", help="With --from: the workbook's sheet of orders.")
@click.option("--fleet", metavar="NAME", help="With --from: the sheet or the file of vehicles.")
@click.option(
    "--out", type=options.PATH, metavar="FILE", help="With --from: the instance. [default: its name, .yaml]"
)
def command(
    folder: Path, source: Path | None, sheet: str | None, fleet: str | None, out: Path | None
) -> None:
    """Write the samples into FOLDER or, with --from, an instance for your own sheet of orders.

    At a terminal it asks about whatever is in doubt. A file that you have changed is never overwritten.

    \b
    Examples:
      milkrun init
      milkrun init --from orders.csv
    """
    if source is None and (sheet, fleet, out) != (None, None, None):
        raise click.UsageError("--sheet, --fleet and --out go with --from.")
    if source is None:
        _samples(folder)
    else:
        _draft(source, folder / (out or f"{source.stem}.yaml"), sheet, fleet)


def _at_a_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()


def _draft(source: Path, path: Path, sheet: str | None, fleet: str | None) -> None:
    from milkrun_core.cli.start.draft_questions import interview
    from milkrun_core.cli.start.draft_summary import summary
    from milkrun_core.drafting import draft_instance, propose
    from milkrun_core.report.terminal import console

    if source.exists():
        make_folder(path.parent)
    replies = []
    if _at_a_terminal() and path.suffix.lower() in (".yaml", ".yml") and not path.exists():
        replies = interview(lambda given: propose(source, path, sheet=sheet, fleet=fleet, replies=given))
    draft = draft_instance(source, path, sheet=sheet, fleet=fleet, replies=replies)
    console().print(summary(draft))
    mission = shlex.quote(str(path.with_name(f"{path.stem}-mission.json")))
    click.echo(f"\nCorrect those, then:\n  milkrun plan {shlex.quote(str(path))} --out {mission}")
    click.echo(f"  milkrun export {mission}")


def _samples(folder: Path) -> None:
    written = write_samples(folder)
    width = max(len(str(path)) for path in written)
    for path, fresh in written.items():
        click.echo(f"{path!s:{width}}  {SAMPLES[path.name] if fresh else 'kept: it differs from the sample'}")
    click.echo(f"\nTry:\n  milkrun run {shlex.quote(str(folder / 'paper.yaml'))}")
