"""`milkrun undo`."""

from pathlib import Path

import click

from milkrun_core.cli import options
from milkrun_core.cli.deliver import changing, present
from milkrun_core.cli.output import tell, tell_reading
from milkrun_core.files.write import save
from milkrun_core.missions import undo
from milkrun_core.model.errors import InputError
from milkrun_core.report.events import event_phrase
from milkrun_core.report.summary import when


@click.command("undo")
@click.argument("mission_file", metavar="MISSION", type=options.PATH)
@options.elsewhere
@options.as_json
@options.full
def command(mission_file: Path, out: Path | None, as_json: bool, full: bool) -> None:
    """Take back the last decision, and update MISSION in place.

    \b
    Example:
      milkrun undo mission.json
    """
    target = out or mission_file
    with changing(mission_file, target) as mission:
        tell_reading(mission)
        try:
            earlier = undo(mission)
        except InputError as error:
            raise InputError(error.faults, mission_file) from None
        save(earlier, target)
    last, instance = mission.decisions[-1], mission.instance
    tell(f"Took back the event {when(last, instance)}: {event_phrase(last, instance.clock)}.")
    present(earlier, target, None, as_json=as_json, full=full, since=len(earlier.decisions))
