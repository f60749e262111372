"""`milkrun week`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import about, check_outputs
from milkrun_core.cli.output import tell, tell_reading, watching
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.load import load
from milkrun_core.files.write import make_folder, save
from milkrun_core.report.pages.week import week_page
from milkrun_core.report.printed import print_page
from milkrun_core.weeks import week


@click.command("week")
@click.argument("file", type=options.PATH)
@click.option("--out", type=options.PATH, metavar="FOLDER", help="Save each day's mission in this folder.")
@options.as_json
@options.full
@options.search
@options.arithmetic
@options.alpha
@options.reading
def command(file: Path, out: Path | None, as_json: bool, full: bool, **given: Any) -> None:
    """Choose the days on which each customer of FILE is visited, and plan every day.

    FILE names its `days`. A customer has `visits`, or `patterns` of days, or is visited daily. The time
    limit is for the whole week, and is 10 s by default.

    \b
    Example:
      milkrun week week.yaml --out missions
    """
    instance = load(file, **options.take_reading(given))
    tell_reading(instance)
    names = [
        f"{number}-{re.sub(r'[^-a-zA-Z0-9]+', '_', day)}.json"
        for number, day in enumerate(instance.days or (), 1)
    ]
    paths = [out / name for name in names] if out else []
    if out and paths:
        make_folder(out)
    check_outputs(paths, file)
    with watching() as monitor, about(file):
        result = week(instance, monitor=monitor, **given)
    for path, mission in zip(paths, result.missions.values(), strict=False):
        save(mission, path)
        tell(f"Wrote {path}")
    if as_json:
        print_json(result.to_json())
    else:
        print_page(week_page(result, instance.name), full=full)
    missed = any(not one.skipped for mission in result.missions.values() for one in mission.plan.unserved)
    click.get_current_context().exit(int(missed))
