"""The windows that could be promised to a customer now, and what each would cost."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Unpack

from milkrun_core.files.events import check_events, parse_event
from milkrun_core.missions import check_unchanged
from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.instance import Customer
from milkrun_core.model.mission import Mission, Offer
from milkrun_core.planning.cycle import Search, Solved
from milkrun_core.planning.day.counter_offer import Window, grain, offer_of, with_windows
from milkrun_core.planning.day.freeze import freeze
from milkrun_core.planning.day.replay import restore
from milkrun_core.planning.day.requests import attempt
from milkrun_core.planning.day.state import MissionState
from milkrun_core.planning.options import Options, settings
from milkrun_core.planning.route.setup import Setup

WINDOW_SECONDS = 0.2
MOST_WINDOWS = 24


def offer(
    mission: Mission,
    customer: str | Customer | Mapping[str, Any],
    *,
    at: float | None = None,
    width: float | None = None,
    **options: Unpack[Options],
) -> list[Offer]:
    """The windows, `width` long, that could be promised at the moment `at`, each verified by planning it.

    `customer` is the id of one on the books, or a new one. `at` is by default the last decision's, and
    `width` that of the customer's own window. If none is left in this cycle, they are those of the next.
    """
    return offers_from(restore(mission), mission, customer, at, width, options)


def offers_from(
    state: MissionState,
    mission: Mission,
    customer: str | Customer | Mapping[str, Any],
    at: float | None,
    width: float | None,
    options: Options,
) -> list[Offer]:
    """The offers of a mission whose state is known."""
    chosen = settings(options)
    check_unchanged(mission, options)
    if at is None:
        at = max((one.event.at for one in mission.decisions[-1:] if not one.no_effect), default=0.0)
        at = max(at, state.clock)
    if not 0 <= at < math.inf or not 0 < (1 if width is None else width) < math.inf:
        raise InputError("`at` must be a time from 0 on, and `width` a length above 0")
    state.check_order(at)
    state = state.at(at)
    setup, offers = state.setup, []
    today, later = _terms(mission, state, customer, at)
    for day, now, terms in ((state.current, state.now, today), (state.steady, 0.0, later)):
        if terms is None or freeze(day, now, terms.id).delivered(terms.id):
            continue
        windows = _grid(setup, terms, width, now)
        for number, window in enumerate(windows, start=1):
            search = Search(chosen, f"Window {number} of {len(windows)}", chosen.limit(WINDOW_SECONDS))
            solved = attempt(day, now, terms.id, with_windows(terms, window), search, state.penalty)
            if isinstance(solved, Solved):
                next_cycle = day is not state.current or now != state.now
                found = offer_of(day, solved, terms.id, window)
                offers.append(found.model_copy(update={"from_next_cycle": next_cycle}))
        if offers or (state.current is state.steady and not state.now):
            break
    return offers


def _terms(
    mission: Mission, state: MissionState, customer: str | Customer | Mapping[str, Any], at: float
) -> tuple[Customer | None, Customer | None]:
    """The customer in this cycle, and in later ones."""
    if isinstance(customer, str):
        if customer not in state.current.book and customer not in state.steady.book:
            raise InputError(
                f"{customer!r} is not on the books", remedy=suggestion(customer, state.current.book)
            )
        return state.current.book.get(customer), state.steady.book.get(customer)
    keys = customer.model_dump(exclude_none=True) if isinstance(customer, Customer) else customer
    decided = [decision.event for decision in mission.decisions]
    [order] = check_events(mission.instance, [{"at": at, "kind": "order", "customer": keys}], decided)
    _, today, later = state.terms(parse_event(mission.instance, order))  # type: ignore[arg-type]
    return today, later


def _grid(setup: Setup, terms: Customer, width: float | None, now: float) -> list[Window]:
    """Windows from now to the end of the shifts, overlapping by about half where there are not too many."""
    step, shifts = grain(setup), [setup.shift(name) for name in setup.fleet]
    first, last = min(shift[0] for shift in shifts), max(shift[1] for shift in shifts)
    if width is None:
        opens, closes = setup.instance.windows_of(terms)[0]
        own = closes - opens if 0 < closes - opens <= (last - first) / 2 else (last - first) / 8
        width = math.ceil(max(own, setup.service_within(terms)) / step) * step
    stride = max(width / 2, (last - max(first, now)) / MOST_WINDOWS)
    unit = step * (15 if setup.clock.start is not None and stride >= 15 * step else 1)
    stride = math.ceil(stride / unit - 1e-9) * unit
    begin = max(first, math.ceil(now / step - 1e-9) * step)
    later = (first + index * stride for index in range(1 + int((last - first) // stride)))
    starts = [begin, *(start for start in later if begin < start < last - width + stride)]
    return [(round(start, 9), round(min(start + width, last), 9)) for start in starts if start < last]
