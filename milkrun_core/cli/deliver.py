"""Hands a mission over: to its file, its report, standard output and the exit status."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import click
from filelock import FileLock, Timeout
from rich.console import Group

from milkrun_core.cli.options import take_outputs, take_reading
from milkrun_core.cli.output import draw, tell, tell_notes, tell_reading, watching
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.foreign import Foreign
from milkrun_core.files.load import load, load_mission
from milkrun_core.files.write import check_output, save, write_text
from milkrun_core.missions import run
from milkrun_core.missions.fitting import fitted
from milkrun_core.model.errors import InputError
from milkrun_core.model.mission import Mission
from milkrun_core.planning.check import goes_well
from milkrun_core.planning.day.history import snapshots
from milkrun_core.plugin.format import Reply
from milkrun_core.report.mission import MissionText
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
    foreign = Foreign.of_any_file(file)
    if foreign and (reply := foreign.reply()):
        if out or report or solution:
            cause = "the file asks only for its own routes to be judged, so there is no mission"
            raise InputError(cause, file, remedy="Leave out --out, --report and --solution")
        _hand_over(reply, solution_out)
    instance = load(file, **take_reading(options))
    if solution or solution_out:
        foreign = foreign or Foreign.of_file(file)
    if foreign and solution:
        instance = foreign.solved(instance, solution)
    tell_reading(instance)
    if foreign and foreign.approximates() and not (verb is run and instance.routes):
        if foreign.is_unchanged(instance):
            verb = partial(fitted, foreign, verb)
        else:
            tell("Warning: With --spread or --vehicles, the routes are not fitted to the file's own rules.")
    with watching() as monitor, about(file):
        mission = verb(instance, monitor=monitor, **options)
    if out:
        save(mission, out)
    if foreign and solution_out:
        write_text(solution_out, foreign.answer(mission))
        tell(f"Wrote {solution_out}")
    present(mission, out, report, as_json=as_json, full=full)


def _hand_over(reply: Reply, path: Path | None) -> NoReturn:
    """Write or print a format's own reply, and exit 1 if its routes break anything."""
    tell_notes(reply.notes)
    tell(*reply.faults)
    if path:
        write_text(path, reply.text)
        tell(f"Wrote {path}")
    else:
        click.echo(reply.text)
    click.get_current_context().exit(1 if reply.faults else 0)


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
    click.get_current_context().exit(0 if goes_well(mission, shots[-1]) else 1)


@contextmanager
def locked(path: Path, waiting: Callable[[], None]) -> Iterator[None]:
    """Hold the lock on a file, calling `waiting` first if someone else has it. A killed holder frees it."""
    target = path.resolve()
    lock = FileLock(target.with_name(f".{target.name}.lock"))
    try:
        try:
            lock.acquire(timeout=0.5)
        except Timeout:
            waiting()
            lock.acquire()
    except OSError as error:
        raise InputError(f"it cannot be locked for writing: {error.strerror or error}", path) from None
    try:
        yield
    finally:
        lock.release()
