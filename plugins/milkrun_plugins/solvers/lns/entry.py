"""The kernel's entry points. The search has one for each `Variant`, and set partitioning has one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from milkrun_plugins.solvers.lns.compiling.compiler import cached, compiled
from milkrun_plugins.solvers.lns.compiling.handle import HandleType, opener
from milkrun_plugins.solvers.lns.kernel.anneal import anneal
from milkrun_plugins.solvers.lns.kernel.build import fill, link, mend, settle
from milkrun_plugins.solvers.lns.kernel.layout import Variant, example_state
from milkrun_plugins.solvers.lns.kernel.partition import choose, price_stops, table_of

LINK, FILL, MEND, SETTLE, ANNEAL = range(5)
PRICE, CHOOSE = range(2)

_loaded: dict[str, Any] = {}


def is_ready(variant: Variant) -> bool:
    """Return whether the search can start without compiling anything."""
    return all(name in _loaded or cached(name).read() for name in (variant.name, "partition"))


def search_kernel(
    variant: Variant, notify: Callable[[str], None] = lambda _: None
) -> Callable[[int, int, int, int], int]:
    """Return the search. It takes the address of a `State`'s handle, a step, and the step's arguments."""

    def define() -> Callable[..., int]:
        state_at = opener(HandleType(variant.name, example_state(variant), RULES=variant.rules))

        def search(address: int, step: int, first: int, second: int) -> int:
            s = state_at(address)
            if step == ANNEAL:
                return anneal(s, first)
            if step == LINK:
                link(s)
            elif step == FILL:
                fill(s, first, second)
            elif step == MEND:
                mend(s, first > 0)
            elif step == SETTLE:
                settle(s)
            return 0

        return search

    return _load(variant.name, define, "i8(i8, i8, i8, i8)", notify)


def partition_kernel(
    notify: Callable[[str], None] = lambda _: None,
) -> Callable[[int, int, float, int], float]:
    """Return set partitioning. It takes the address of a `Table`'s handle, a step, a limit and the work."""

    def define() -> Callable[..., float]:
        table_at = opener(HandleType("table", table_of(np.zeros((1, 1)), 1, np.zeros(1, np.int64))))

        def partition(address: int, step: int, limit: float, work: int) -> float:
            table = table_at(address)
            return price_stops(table, limit, work) if step == PRICE else choose(table, limit, work)

        return partition

    return _load("partition", define, "f8(i8, i8, f8, i8)", notify)


def prepare(variant: Variant, notify: Callable[[str], None]) -> None:
    """Load or compile all that a search needs. Each notice is given once."""
    told: set[str] = set()

    def tell(notice: str) -> None:
        if notice not in told:
            told.add(notice)
            notify(notice)

    search_kernel(variant, tell)
    partition_kernel(tell)


def _load(name: str, *how: Any) -> Callable[..., Any]:
    if name not in _loaded:
        _loaded[name] = compiled(name, *how)
    return _loaded[name]  # type: ignore[no-any-return]
