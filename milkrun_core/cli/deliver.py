"""Hands a mission over: to its file, its report, standard output and the exit status."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from milkrun_core.cli.options import take_reading
from milkrun_core.cli.output import draw, tell, tell_notes, watching
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.foreign import Foreign
from milkrun_core.files.load import load
from milkrun_core.files.write import check_output, save, write_text
from milkrun_core.model.errors import InputError
from milkrun_core.model.mission import Mission
from milkrun_core.planning.day.history import snapshots
from milkrun_core.report.mission import MissionText
from milkrun_core.report.summary import all_served
from milkrun_core.report.terminal import console


@contextmanager
def about(file: Path) -> Iterator[None]:
    """Name `file` in the errors about its content that come up during the work."""
    try:
        yield
    except InputError as error:
        given = {name for name, value in click.get_current_context().params.items() if value is not None}
        inside = all(fault.place and fault.place not in given for fault in error.faults)
        raise InputError(error.faults, file if inside else "") from None


def check_outputs(out: Path | None, report: Path | None, *inputs: Path) -> None:
    """Refuse at once a mission or a report that would overwrite an input, or the other."""
    check_output(out, *inputs)
    check_output(report, *inputs)
    if out and report and out.resolve() == report.resolve():
        raise InputError("the report would overwrite the mission", report, remedy="Choose another name")


def make_mission(verb: Callable[..., Mission], file: Path, options: dict[str, Any]) -> None:
    """Do the work of `plan` or `run`, whichever `verb` is."""
    out, report, as_json, full = (options.pop(key) for key in ("out", "report", "as_json", "full"))
    solution, solution_out = options.pop("solution"), options.pop("solution_out")
    check_outputs(out, report, file, *filter(None, [solution]))
    check_output(solution_out, file, solution)
    if solution_out and solution_out.resolve() in (each.resolve() for each in (out, report) if each):
        raise InputError(
            "the solution would overwrite another output", solution_out, remedy="Choose another name"
        )
    instance = load(file, **take_reading(options))
    foreign = Foreign.of_file(file) if solution or solution_out else None
    if foreign and solution:
        instance = foreign.solved(instance, solution)
    tell_notes(instance.notes)
    with watching() as monitor, about(file):
        mission = verb(instance, monitor=monitor, **options)
    if out:
        save(mission, out)
    if foreign and solution_out:
        write_text(solution_out, foreign.answer(mission))
        tell(f"Wrote {solution_out}")
    present(mission, out, report, as_json=as_json, full=full)


def present(
    mission: Mission,
    saved: Path | None,
    report: Path | None,
    *,
    as_json: bool,
    full: bool,
    since: int | None = None,
) -> None:
    """Draw and print the mission, and exit 1 if someone is unserved or late, or its rate is missed."""
    if saved:
        tell(f"Wrote {saved}")
    draw(mission, report)
    shots = snapshots(mission)
    if as_json:
        print_json(mission.to_json())
    else:
        screen = console()
        for block in MissionText(mission, shots, full=full).blocks(since):
            screen.print(block)
    punctual = mission.on_time is None or mission.on_time.met
    click.get_current_context().exit(0 if punctual and all_served(shots[-1]) else 1)
