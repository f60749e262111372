"""`milkrun check`."""

from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.cli.output import tell_reading
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.foreign import Foreign
from milkrun_core.files.load import load_either
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.check import Check, check
from milkrun_core.report.terminal import console
from milkrun_core.report.verdicts import check_blocks


@click.command("check")
@click.argument("file", type=options.PATH)
@options.as_json
@options.arithmetic
@options.alpha
@options.reading
@options.solution
def command(file: Path, as_json: bool, solution: Path | None, **given: Any) -> None:
    """Judge the routes of an instance, or every plan of a mission, and name each violation.

    Exits 1 if there is one, or if someone is unserved or at risk, as `run` does.

    \b
    Example:
      milkrun check paper.yaml --spread 0.8 1.6
      milkrun check X-n101-k25.vrp --solution X-n101-k25.sol
    """
    subject = load_either(file, **options.take_reading(given))
    foreign = Foreign.of_file(file) if solution else None
    if isinstance(subject, Instance):
        subject = foreign.solved(subject, solution) if foreign and solution else subject
    tell_reading(subject)
    try:
        verdict = check(subject, **given)
    except InputError as error:
        raise InputError(error.faults, "" if error.faults[0].place in given else file) from None
    if as_json:
        print_json(verdict.model_dump_json(exclude_none=True))
    else:
        instance = subject if isinstance(subject, Instance) else subject.instance
        for block in check_blocks(verdict, instance.clock):
            console().print(block, soft_wrap=True)
    click.get_current_context().exit(0 if _passes(subject, verdict) else 1)


def _passes(subject: Instance | Mission, verdict: Check) -> bool:
    """A mission that an earlier release decided last keeps the exit status which that release gave it."""
    if isinstance(subject, Mission) and subject.decisions and subject.decisions[-1].edition == 1:
        return verdict.valid
    return verdict.all_well
