"""`milkrun growth`."""

from __future__ import annotations

import csv
import io
from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.output import tell
from milkrun_core.cli.study import shared as studies
from milkrun_core.files.sheets.output import csv_cell
from milkrun_core.files.write import write_text
from milkrun_core.report.pages.growth import growth_page
from milkrun_core.study.growth import growth
from milkrun_core.study.growth.results import Growth


@click.command("growth")
@click.option("--cycles", type=int, metavar="N", help="How many cycles. [default: 10]")
@studies.arithmetics
@click.option(
    "--csv", "csv_file", type=options.PATH, metavar="FILE", help="Save the widths by cycle and by stop."
)
@studies.shared
def command(file: Path, csv_file: Path | None, as_json: bool, full: bool, **given: Any) -> None:
    """Show how each arithmetic's schedule widens from cycle to cycle.

    FILE is a mission, or an instance whose routes are taken as they are; without routes it is
    planned first. An arithmetic that cannot certify a window is a result, not a failure.

    \b
    Example:
      milkrun growth paper.yaml --cycles 10
    """
    result = studies.study(growth, file, given, csv_file)
    if csv_file is not None:
        write_text(csv_file, _as_csv(result))
        tell(f"Wrote {csv_file}")
    studies.conclude(result, growth_page(result, every_cycle=full), as_json, full)


def _as_csv(result: Growth) -> str:
    """Rows of kind `cycle` hold each cycle's widest return; `stop` and `return` rows hold one vehicle's."""
    sheet = io.StringIO()
    writer = csv.writer(sheet, lineterminator="\n")
    writer.writerow(["arithmetic", "kind", "cycle", "vehicle", "stop", "width"])
    for name, trace in result.arithmetics.items():
        label = csv_cell(name)
        writer.writerows([label, "cycle", n, "", "", width] for n, width in enumerate(result.widths[name], 1))
        for row in trace.stops:
            place = [csv_cell(row.vehicle), csv_cell(row.stop or "")]
            for cycle, width in zip(result.stop_cycles, row.widths, strict=True):
                writer.writerow([label, "return" if row.stop is None else "stop", cycle, *place, width])
    return sheet.getvalue()
