"""Finds names that are repeated or that name nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import shown
from milkrun_core.model.instance import Instance, Site

Unknown = Callable[[Keys, str, str, Iterable[str]], Flaw]
"""Makes the flaw of an unknown name, from its keys, what it should name, the name and the known ones."""


def sites_of(instance: Instance) -> Iterator[tuple[Keys, Site]]:
    """Yield the depots, the customers and the spare points, each with its keys."""
    yield ("depot",), instance.depot
    for key in ("customers", "depots", "points"):
        yield from (((key, index), site) for index, site in enumerate(getattr(instance, key)))


def repeats(names: Iterable[tuple[Keys, str]], what: str) -> Iterator[Flaw]:
    """Yield a flaw for each name that was already given."""
    seen: dict[str, Keys] = {}
    for keys, name in names:
        if (first := seen.setdefault(name, keys)) != keys:
            whose = ": the depot has it" if first[0] == "depot" else ""
            cause = f"the {what} {shown(name)} is repeated{whose}"
            yield Flaw(keys, cause, "Give each its own name", certain=what == "id")
