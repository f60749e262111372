"""Lists the ways to put an order into a route, whether its stops are calls or the nodes of a `Problem`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


def ways_in(
    route: Sequence[T],
    at: int,
    order: Sequence[T],
    drops: Iterable[int],
    reloads: Iterable[T],
    *,
    exactly: bool = False,
) -> Iterator[list[T]]:
    """Yield the route with an order put in before `route[at]`.

    An order is one stop, or the two ends of a shipment, whose second goes before each position in `drops`.
    Then the whole order is put in with each of the `reloads` before it, after it, and on both sides. If its
    position is meant `exactly`, no reload comes before it.
    """
    before, after = route[:at], route[at:]
    for until in drops:
        yield [*before, order[0], *route[at:until], *order[1:], *route[until:]]
    for reload in reloads:
        if not exactly:
            yield [*before, reload, *order, *after]
        yield [*before, *order, reload, *after]
        if not exactly:
            yield [*before, reload, *order, reload, *after]
