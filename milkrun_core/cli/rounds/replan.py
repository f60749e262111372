"""`milkrun replan`."""

from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import about, changing, check_outputs, present
from milkrun_core.cli.output import tell, tell_notes, tell_questions, tell_reading, watching
from milkrun_core.files.load import load_events
from milkrun_core.files.write import check_output, save
from milkrun_core.missions import replan
from milkrun_core.model.errors import InputError
from milkrun_core.planning.day.replay import BrokenMission


@click.command("replan")
@click.argument("mission_file", metavar="MISSION", type=options.PATH)
@click.argument("events_file", metavar="EVENTS", type=options.PATH)
@options.elsewhere
@click.option("--dry-run", is_flag=True, help="Show the decisions, and save nothing.")
@options.report
@options.as_json
@options.full
@options.search
@options.arithmetic
@options.alpha
def command(mission_file: Path, events_file: Path, dry_run: bool, **given: Any) -> None:
    """Decide the events in EVENTS (YAML, JSON, CSV or XLSX), and update MISSION in place.

    An event that was decided already is skipped, so a growing file can be given again and again. Two
    people may replan one mission at once: the second waits for the first.

    \b
    Example:
      milkrun replan mission.json events.yaml
    """
    out, report, as_json, full = options.take_outputs(given)
    target = out or mission_file
    with changing(mission_file, target) as mission:
        check_outputs([target, report], events_file)
        check_output(report, mission_file)
        tell_reading(mission)
        earlier = [decision.event for decision in mission.decisions]
        notes, questions = list[str](), list[str]()
        events = load_events(events_file, mission.instance, earlier=earlier, notes=notes, questions=questions)
        tell_notes(notes)
        tell_questions(questions)
        with watching() as monitor, about(events_file):
            try:
                decided = replan(mission, events, monitor=monitor, **given)
            except BrokenMission as error:
                raise InputError(error.faults, mission_file) from None
        if dry_run:
            tell(f"Dry run: {target} is not changed.")
        else:
            save(decided, target)
    present(
        decided, None if dry_run else target, report, as_json=as_json, full=full, since=len(mission.decisions)
    )
