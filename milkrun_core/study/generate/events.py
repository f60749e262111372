"""Draws events that are valid in sequence, whatever routes are driven and whatever is refused."""

from __future__ import annotations

from typing import Any

from milkrun_core.model.errors import InputError
from milkrun_core.study.generate.recipe import SERVICE, SIDE, Dice, Kind, Recipe

BUSY_SHARE = 0.6
"""Events fall in this first part of a cycle, while there is still something to reroute."""


def draw_events(
    recipe: Recipe, period: int, customers: list[str], vehicles: list[str], dice: Dice
) -> list[dict[str, Any]]:
    """The recipe's events in order of time. None names a cancelled customer or a broken vehicle."""
    moments = sorted(
        (dice.whole(0, recipe.cycles - 1), dice.whole(0, int(BUSY_SHARE * period)))
        for _ in range(recipe.events)
    )
    books = _Books(recipe, period, customers, vehicles, dice)
    events: list[dict[str, Any]] = []
    for cycle, now in moments:
        books.enter(cycle)
        possible = [kind for kind in recipe.kinds if books.allows(kind)]
        if not possible:
            raise InputError(
                f"after {len(events)} of {recipe.events} events there is no customer or vehicle left "
                f"for another {' or '.join(recipe.kinds)}",
                remedy="Ask for fewer events, or add the kind 'order' or 'traffic'",
            )
        kind = possible[dice.whole(0, len(possible) - 1)]
        events.append({"at": cycle * period + now, "kind": kind, **books.fields(kind, now)})
    return events


class _Books:
    """Who can still be the subject of an event."""

    def __init__(
        self, recipe: Recipe, period: int, customers: list[str], vehicles: list[str], dice: Dice
    ) -> None:
        self.width, self.period, self.dice = min(recipe.window, period), period, dice
        self.customers, self.numbered = list(customers), recipe.customers
        self.fleet, self.running, self.cycle = vehicles, list(vehicles), 0

    def enter(self, cycle: int) -> None:
        """A breakdown lasts to the end of its cycle."""
        if cycle != self.cycle:
            self.cycle, self.running = cycle, list(self.fleet)

    def allows(self, kind: Kind) -> bool:
        if kind in ("delay", "breakdown"):
            return bool(self.running)
        return kind in ("order", "traffic") or bool(self.customers)

    def fields(self, kind: Kind, now: int) -> dict[str, Any]:
        match kind:
            case "window":
                return {"customer": self._pick(self.customers), "window": self._window(now)}
            case "relocate":
                return {"customer": self._pick(self.customers), **self.dice.point()}
            case "order":
                return {"customer": self._newcomer(now)}
            case "demand":
                return {"customer": self._pick(self.customers), "demand": self.dice.demand()}
            case "cancel":
                return {"customer": self._pick(self.customers, remove=True)}
            case "delay":
                by = self.dice.whole(10, 30)
                return {"vehicle": self._pick(self.running), "by": [by - 5, by, by + 10]}
            case "breakdown":
                return {"vehicle": self._pick(self.running, remove=True)}
            case "traffic":
                return {"factor": self.dice.whole(105, 140) / 100}

    def _pick(self, names: list[str], remove: bool = False) -> str:
        index = self.dice.whole(0, len(names) - 1)
        return names.pop(index) if remove else names[index]

    def _newcomer(self, now: int) -> dict[str, Any]:
        self.numbered += 1
        self.customers.append(f"C{self.numbered}")
        terms = {"demand": self.dice.demand(), "service": SERVICE, "window": self._window(now)}
        return {"id": self.customers[-1], **self.dice.point(), **terms}

    def _window(self, now: int) -> list[float]:
        """A window that is still ahead, where the period has room for one."""
        last = int(self.period - self.width)
        opens = self.dice.whole(min(now + SIDE // 2, last), last)
        return [opens, opens + self.width]
