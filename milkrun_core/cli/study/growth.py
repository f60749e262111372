"""`milkrun growth`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.output import tell
from milkrun_core.cli.study import shared as studies
from milkrun_core.files.write import write_text
from milkrun_core.report.studies.growth import growth_csv, growth_parts
from milkrun_core.study.growth import growth


@click.command("growth")
@click.option("--cycles", type=int, metavar="N", help="How many cycles. [default: 10]")
@studies.arithmetics
@click.option("--csv", type=options.PATH, metavar="FILE", help="Save the widths by cycle and by stop.")
@studies.shared
def command(file: Path, csv: Path | None, as_json: bool, full: bool, **given: Any) -> None:
    """Show how each arithmetic's schedule widens from cycle to cycle.

    FILE is a mission, or an instance whose routes are taken as they are; without routes it is
    planned first. An arithmetic that cannot certify a window is a result, not a failure.

    \b
    Example:
      milkrun growth paper.yaml --cycles 10
    """
    result = studies.study(growth, file, given, csv)
    if csv is not None:
        write_text(csv, growth_csv(result))
        tell(f"Wrote {csv}")
    studies.conclude(result, as_json, growth_parts(result, full))
