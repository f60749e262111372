"""The rules that plugins add."""

from __future__ import annotations

from collections.abc import Iterator

from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.plugin_rules import objections
from milkrun_core.planning.route.rules.breach import Breach
from milkrun_core.planning.route.schedule import Schedule

LEAST = 1e-3
"""An objection counts for at least this much, so that a route which has one is never taken to work."""


def breaches(day: Day, commitment: Commitment, schedule: Schedule) -> Iterator[Breach]:
    """The objections that new routes could answer, which are none about a stop that is committed."""
    ahead = {call.id for call in schedule.calls[len(commitment.committed) :] if call.serves}
    for name, (words, customer, by) in objections(day.setup, schedule) if ahead else ():
        if customer is None or customer in ahead:
            yield Breach(name, f"{words} (the rule `{name}`)", max(by, LEAST), customer)
