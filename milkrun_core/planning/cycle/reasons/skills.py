"""Reasons that lie in which vehicles may serve a customer."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.planning.cycle.compile.parts import Parts
from milkrun_core.planning.route.rules.skills import barred

MOST_NAMED = 4


def nobody(parts: Parts, who: str) -> str | None:
    """Why no vehicle of the whole fleet may serve a customer, if none may."""
    day, customer = parts.frozen.day, parts.frozen.day.book[who]
    if _able(parts, who):
        return None
    needs = f"needs {listing([f'`{skill}`' for skill in customer.skills])}" if customer.skills else ""
    if who in day.pinned and (objection := barred(day, day.pinned[who], who)):
        return f"it is pinned to {day.pinned[who]}, but {objection.words}"
    if customer.vehicles:
        only = f"it may be served only by {listing(customer.vehicles)}"
        lack = f"and {needs}, which no such vehicle has" if needs else "of which there is none"
        return f"{only}, {lack}"
    vehicle = "one vehicle" if len(customer.skills) > 1 else "vehicle"
    return f"{needs}, which no {vehicle} has"


def narrowed(parts: Parts, who: str, reason: str) -> str:
    """A reason, led by what narrows the customer down to some of the vehicles, if anything does."""
    day, customer = parts.frozen.day, parts.frozen.day.book[who]
    if not (customer.skills or customer.vehicles or who in day.pinned):
        return reason
    able = _able(parts, who)
    if len(able) == len(day.setup.fleet):
        return reason
    if who in day.pinned:
        lead = f"it is pinned to {able[0]}"
    elif customer.vehicles:
        lead = f"it may be served only by {listing(able)}"
    else:
        skills = listing([f"`{skill}`" for skill in customer.skills])
        lead = f"needs {skills}, which only {listing(able)} {'has' if len(able) == 1 else 'have'}"
    return f"{lead}; {reason}"


def _able(parts: Parts, who: str) -> list[str]:
    return [name for name in parts.frozen.setup.fleet if not barred(parts.frozen.day, name, who)]


def listing(names: Sequence[str]) -> str:
    """Some names as a sentence gives them, or the first few of many."""
    if len(names) > MOST_NAMED:
        names = [*names[: MOST_NAMED - 1], f"{len(names) - MOST_NAMED + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
