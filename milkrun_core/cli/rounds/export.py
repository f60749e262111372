"""`milkrun export`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import about
from milkrun_core.cli.output import tell_reading, watching
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.load import load_either, load_mission
from milkrun_core.files.write import save
from milkrun_core.missions import run
from milkrun_core.missions.live import Live
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.report.export import EXPORTS, FORMATS, export_live
from milkrun_core.report.summary import late, left_out, risk_sentence
from milkrun_core.report.terminal import console, count, text
from milkrun_core.report.view.build import outlook_of


def _protect_decisions(path: Path, instance: Instance) -> None:
    """Running an instance again must not wipe out what `replan` has added to its mission since."""
    if path.exists() and len((saved := load_mission(path)).decisions) > len(instance.events):
        cause = f"it holds {count(len(saved.decisions), 'decision')}, and would be overwritten"
        raise InputError(cause, path, remedy="Export that mission, or name another folder with --out")


@click.command("export")
@click.argument("file", type=options.PATH, metavar="MISSION")
@click.option("--out", type=options.PATH, metavar="FOLDER", help="[default: MISSION's name, with -export]")
@click.option(
    "--format",
    "formats",
    type=click.Choice(FORMATS, case_sensitive=False),
    multiple=True,
    help="May be repeated. [default: xlsx, csv, and geojson where there are lat and lon]",
)
@click.option("--steady", is_flag=True, help="The plan for later cycles, not for the rest of this one.")
@click.option(
    "--step", type=float, metavar="MINUTES", help="Round promised times outwards to this. [default: 5]"
)
@options.search
@options.strict
@options.as_json
def command(file: Path, out: Path | None, steady: bool, as_json: bool, **search: Any) -> None:
    """Write the plan in force: drivers' sheets, customers' promised times, and routes for a map.

    An instance in place of MISSION is run first, with the solver's options, and its mission is saved
    with the sheets.

    \b
    Examples:
      milkrun export day.json
      milkrun export day.yaml --format xlsx --out monday
    """
    usual = file.parent if file.parent.name.endswith("-export") else Path(f"{file.stem}-export")
    folder, found = out or usual, load_either(file, strict=search.pop("strict"))
    tell_reading(found)
    formats, step = search.pop("formats"), search.pop("step")
    if isinstance(found, Mission):
        if any(value is not None for value in search.values()):
            raise click.UsageError(
                "This mission is planned already; the solver's options go with an instance."
            )
        mission = found
    else:
        _protect_decisions(folder / "mission.json", found)
        with watching() as monitor, about(file):
            mission = run(found, monitor=monitor, **search)
    live = Live(mission)
    paths = export_live(live, folder, formats, steady, step, [file])
    written = {path: EXPORTS[path.name].about for path in paths}
    if mission is not found:
        save(mission, folder / "mission.json")
        written[folder / "mission.json"] = "the mission, for replan and offer"
    last = outlook_of(live.snapshot, steady=steady)
    plan = last.view.plan
    stops = [stop for route in plan.routes for stop in route.stops if not (stop.passing or stop.reload)]
    overdue = len(late(plan))
    if as_json:
        print_json(json.dumps({"files": [str(path) for path in written]}))
    else:
        trouble = f"; {len(plan.unserved):,} not served" * bool(plan.unserved)
        trouble += f"; {overdue:,} late" * bool(overdue)
        console().print(
            text(f"{count(len(plan.routes), 'route')}, {count(len(stops), 'stop')}{trouble}.", "bold")
        )
        for risk in last.risks:
            console().print(text(f"- {risk_sentence(risk, last.view, mission.instance.clock)}", "red"))
        width = max(len(str(path)) for path in written)
        click.echo("\n".join(f"{path!s:{width}}  {words}" for path, words in written.items()))
    click.get_current_context().exit(1 if left_out(plan) or overdue or last.risks else 0)
