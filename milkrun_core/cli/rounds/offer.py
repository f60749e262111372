"""`milkrun offer`."""

import json
from pathlib import Path
from typing import Any

import click
from pydantic import TypeAdapter, ValidationError

from milkrun_core.cli import options
from milkrun_core.cli.deliver import about
from milkrun_core.cli.output import tell_reading, watching
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.document import read_document, validate
from milkrun_core.files.load import load_mission
from milkrun_core.missions.offer import offer
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Customer
from milkrun_core.model.mission import Mission
from milkrun_core.model.values import Duration, Time
from milkrun_core.report.terminal import console
from milkrun_core.report.verdicts import offer_blocks


@click.command("offer")
@click.argument("mission_file", metavar="MISSION", type=options.PATH)
@click.argument("customer")
@click.option("--at", metavar="TIME", help="The moment of asking. [default: that of the last decision]")
@click.option("--width", metavar="DURATION", help="How long each window is. [default: as the customer's own]")
@options.as_json
@options.search
@options.arithmetic
@options.alpha
def command(
    mission_file: Path, customer: str, at: str | None, width: str | None, as_json: bool, **given: Any
) -> None:
    """List the windows that CUSTOMER could be promised, and what each would add to the cost.

    CUSTOMER is the id of one on the books, or a YAML or JSON file with the keys of a new one. The time
    limit is for each window, and 0.2 s by default. Exits 1 if there is no window. MISSION is not changed.

    \b
    Example:
      milkrun offer mission.json N8 --width 300
    """
    mission = load_mission(mission_file)
    tell_reading(mission)
    who = _customer(mission, customer)
    moment = _read(Time, at, "--at", mission)
    if moment is not None and ":" in str(at) and "d" not in str(at) and mission.decisions:
        moment += (mission.decisions[-1].cycle - 1) * mission.instance.period
    length = _read(Duration, width, "--width", mission)
    with watching() as monitor, about(mission_file if isinstance(who, str) else Path(customer)):
        offers = offer(mission, who, at=moment, width=length, monitor=monitor, **given)
    name = who if isinstance(who, str) else who.id
    if as_json:
        print_json(json.dumps({"customer": name, "offers": [one.model_dump() for one in offers]}))
    else:
        for block in offer_blocks(name, offers, mission.instance.clock):
            console().print(block)
    click.get_current_context().exit(0 if offers else 1)


def _customer(mission: Mission, given: str) -> str | Customer:
    is_file = Path(given).suffix.lower() in (".yaml", ".yml", ".json")
    if not is_file or any(customer.id == given for customer in mission.instance.customers):
        return given
    return validate(Customer, read_document(given), context=mission.instance.clock)


def _read(kind: Any, text: str | None, option: str, mission: Mission) -> float | None:
    if text is None:
        return None
    try:
        return float(TypeAdapter(kind).validate_python(text, context=mission.instance.clock))
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise InputError(f"{text!r}: {cause}", place=option) from None
