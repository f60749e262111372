"""`milkrun growth`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.output import tell
from milkrun_core.cli.study import shared as studies
from milkrun_core.files.write import check_output, write_text
from milkrun_core.model.errors import InputError
from milkrun_core.report.studies.growth import growth_csv, print_growth
from milkrun_core.study.growth import growth


@click.command("growth")
@click.option("--cycles", type=int, metavar="N", help="How many cycles. [default: 10]")
@studies.arithmetics
@click.option("--csv", type=options.PATH, metavar="FILE", help="Save the widths by cycle and by stop.")
@studies.shared
def command(
    file: Path, csv: Path | None, report: Path | None, as_json: bool, full: bool, **given: Any
) -> None:
    """Show how each arithmetic's schedule widens from cycle to cycle.

    FILE is a mission, or an instance whose routes are taken as they are; without routes it is
    planned first. An arithmetic that cannot certify a window is a result, not a failure.

    \b
    Example:
      milkrun growth paper.yaml --cycles 10
    """
    check_output(csv, file)
    if csv and any(other and other.resolve() == csv.resolve() for other in (report, given["out"])):
        raise InputError("two outputs have this name", csv, remedy="Choose another for one of them")
    result = studies.study(growth, file, report, given)
    if csv is not None:
        write_text(csv, growth_csv(result))
        tell(f"Wrote {csv}")
    studies.conclude(result, as_json, lambda: print_growth(result, full=full))
