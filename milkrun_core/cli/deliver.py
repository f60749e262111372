"""Hands a mission over: to its file, its report, standard output and the exit status."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from rich.console import Group

from milkrun_core.cli.options import take_outputs, take_reading
from milkrun_core.cli.output import draw, tell, tell_notes, watching
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.foreign import Foreign
from milkrun_core.files.load import load, load_mission
from milkrun_core.files.write import check_output, save, write_text
from milkrun_core.files.write.lock import locked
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


def check_outputs(outputs: Iterable[Path | None], *inputs: Path | None) -> None:
    """Refuse at once an output that would overwrite an input, or another output."""
    seen = set()
    for path in filter(None, outputs):
        check_output(path, *inputs)
        if path.resolve() in seen:
            raise InputError("one output would overwrite another", path, remedy="Choose another name")
        seen.add(path.resolve())


@contextmanager
def changing(file: Path, target: Path) -> Iterator[Mission]:
    """Yield the mission in `file`, while no other process may change `target`."""
    if not file.is_file():
        load_mission(file)  # This says what is wrong before a lock file is made.
    check_output(target)
    with locked(target, lambda: tell(f"Waiting for another process that is changing {target}")):
        yield load_mission(file)


def make_mission(verb: Callable[..., Mission], file: Path, options: dict[str, Any]) -> None:
    """Do the work of `plan` or `run`, whichever `verb` is."""
    out, report, as_json, full = take_outputs(options)
    solution, solution_out = options.pop("solution"), options.pop("solution_out")
    check_outputs([out, report, solution_out], file, solution)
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
        console().print(Group(*MissionText(mission, shots, full=full).blocks(since)))
    punctual = mission.on_time is None or mission.on_time.met
    click.get_current_context().exit(0 if punctual and all_served(shots[-1]) else 1)
