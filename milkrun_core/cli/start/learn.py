"""`milkrun learn`."""

from __future__ import annotations

from codecs import BOM_UTF8
from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import check_outputs
from milkrun_core.cli.output import draw, tell, tell_notes, tell_questions, tell_reading
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.load import load
from milkrun_core.files.sheets.output import Page, csv_bytes
from milkrun_core.files.write import write_bytes, write_text
from milkrun_core.learning import learn
from milkrun_core.learning.keys import learnt_keys, save_into
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.report.pages.learning import learning_page
from milkrun_core.report.printed import print_page


def _columns(_ctx: click.Context, _param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    if odd := [pair for pair in pairs if "=" not in pair]:
        raise click.BadParameter(f"write {odd[0]!r} as KIND=HEADER, such as actual=Minutes")
    return dict(pair.split("=", 1) for pair in pairs)


@click.command("learn")
@click.argument("log", type=options.PATH)
@click.option("--into", type=options.PATH, metavar="INSTANCE", help="The instance to merge the result into.")
@click.option(
    "--out",
    type=options.PATH,
    metavar="FILE",
    help="Save the merged instance, or else the learnt keys alone.",
)
@click.option(
    "--coverage",
    type=float,
    default=0.9,
    metavar="0.5..1",
    help="The share that a range holds. [default: 0.9]",
)
@click.option(
    "--test", type=options.PATH, metavar="LATER", help="Check on this log, not on the last quarter."
)
@click.option("--legs", type=options.PATH, metavar="OUT.csv", help="Save the later legs with their ranges.")
@click.option("--skipped", type=options.PATH, metavar="OUT.csv", help="Save every row that was set aside.")
@click.option(
    "--unit",
    type=click.Choice(["s", "min", "h", "hhmm"]),
    help="Of bare numbers. [default: as the log shows]",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="KIND=HEADER",
    callback=_columns,
    help="Name a column whose header is not recognised, such as actual=Minutes.",
)
@click.option("--ignore", multiple=True, metavar="HEADER", help="A column or a sheet that does not matter.")
@options.strict
@options.report
@options.as_json
@options.full
def command(log: Path, into: Path | None, as_json: bool, full: bool, strict: bool, **given: Any) -> None:
    """Learn travel and service times from LOG, and check them on its later part.

    LOG is a sheet with a row for each leg (from, to, departed, planned, actual) or for each stop
    (vehicle, stop, arrived, departed), or a mission with progress events.

    \b
    Example:
      milkrun learn march.csv --into day.yaml --out tomorrow.yaml
    """
    out, legs, skipped, report = paths = [given.pop(key) for key in ("out", "legs", "skipped", "report")]
    check_outputs(paths, log, into, given["test"])
    instance = None if into is None else load(into, strict=strict)
    if instance:
        tell_reading(instance)
    result = learn(log, instance=instance, **given)
    if read := [f"{title!r} as {kind}" for kind, title in result.columns.items() if title.lower() != kind]:
        tell_notes([f"Its columns are read so: {', '.join(read)}."])
    tell_notes(result.notes)
    if strict and result.questions:
        raise InputError([Fault(words, place="open question") for words in result.questions], log)
    tell_questions(result.questions)
    if out and into and instance:
        tell_notes(save_into(result, instance, into, out))
    elif out:
        write_text(out, learnt_keys(result, as_json=out.suffix.lower() == ".json"))
    if legs:
        headers, *rows = result.later_legs()
        write_bytes(legs, csv_bytes(Page("", "", list(map(str, headers)), rows)).removeprefix(BOM_UTF8))
    if skipped:
        causes = sorted((row, each.cause) for each in result.skipped for row in each.rows)
        write_bytes(skipped, csv_bytes(Page("", "", ["row", "cause"], causes)).removeprefix(BOM_UTF8))
    tell(*(f"Wrote {path}" for path in (out, legs, skipped) if path))
    draw(result, report)
    if as_json:
        print_json(result.to_json())
    else:
        print_page(learning_page(result), full=full)
        if not out:
            tell("To plan with these times, add --into INSTANCE --out FILE.")
