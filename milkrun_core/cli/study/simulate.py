"""`milkrun simulate`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from milkrun_core.cli.study import shared as studies
from milkrun_core.report.pages.simulation import simulation_page
from milkrun_core.study.simulate import simulate


@click.command("simulate")
@studies.chance
@studies.arithmetics
@studies.shared
def command(file: Path, as_json: bool, full: bool, **given: Any) -> None:
    """Replay a plan on many random days, and judge each arithmetic's promises.

    FILE is a mission, or an instance whose routes are taken as they are; without routes it is
    planned first. The exit status is 1 if any simulated day is late or overloaded.

    \b
    Example:
      milkrun simulate paper.yaml --days 10000 --correlation 0.5
    """
    result = studies.study(simulate, file, given)
    failed = result.late_days + result.overloaded_days > 0
    studies.conclude(result, simulation_page(result), as_json, full, late=failed)
