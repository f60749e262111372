"""Says how a route differs from an earlier one: for a driver's phone, a printed sheet and a decision."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from milkrun_core.model.clock import SECONDS, Clock
from milkrun_core.model.mission import Record
from milkrun_core.report.view.model import RouteView
from milkrun_core.report.view.words import amount, hours, lapse, moment

Name = TypeVar("Name", bound=Hashable)
Figure = Annotated[float, Field(ge=-1e60, le=1e60)]
"""A route's times and loads are sums and products, so they can pass the largest number of a file."""
NOTABLE_SECONDS = 300
"""A stop or a break that moves by less than this has not changed."""


class _Told(BaseModel):
    """Read from a view, or from the JSON of one that a phone or the service has kept, of any release."""

    model_config = ConfigDict(from_attributes=True, validate_by_name=True, serialize_by_alias=True)


class _ToldSite(_Told):
    name: str = ""
    point: tuple[Figure, Figure] | None = None
    address: str | None = None


class _ToldStop(_ToldSite):
    id: str
    role: str = ""
    passing: bool = Field(False, alias="pass")
    reload: bool = False
    phone: str | None = None
    note: str | None = None
    window: tuple[Figure, Figure] | None = None
    quantity: tuple[Figure, ...] | None = None
    pickup: tuple[Figure, ...] | None = None
    load: tuple[Figure, ...] | None = None
    start: tuple[Figure, Figure, Figure, Figure]
    reported: Figure | None = None


class _ToldBreak(_Told):
    leg: int
    start: tuple[Figure, Figure, Figure, Figure]
    duration: Figure


class ToldRoute(_Told):
    """What a driver has been told of a route."""

    vehicle: str
    depart: Figure
    load: tuple[Figure, ...] | None = None
    stops: tuple[_ToldStop, ...]
    breaks: tuple[_ToldBreak, ...] = ()
    end: _ToldSite | None = None
    broken_down: bool = False


class RouteChange(Record):
    """One difference. `index` counts among the route's stops, or among its breaks."""

    about: Literal["departure", "stop", "break", "return", "removed"]
    index: int | None = None
    name: str
    words: str


def out_of_order(before: Sequence[Name], after: Sequence[Name]) -> set[int]:
    """Return the fewest positions in `after` without which the rest was in `before`, in the same order."""
    places = {key: place for place, key in enumerate(_numbered(before))}
    tails: list[int] = []  # For each length of a run in the old order, the least place that ends one.
    ends: list[int] = []
    earlier: dict[int, int | None] = {}
    for position, key in enumerate(_numbered(after)):
        if key in places:
            length = bisect_left(tails, places[key])
            earlier[position] = ends[length - 1] if length else None
            tails[length : length + 1] = [places[key]]
            ends[length : length + 1] = [position]
    moved, kept = set(range(len(after))), ends[-1] if ends else None
    while kept is not None:
        moved.remove(kept)
        kept = earlier[kept]
    return moved


def changed_stops(before: Sequence[str], after: Sequence[str]) -> set[str]:
    """Return the ids in `after` that are new to a route, or that have changed their place in it."""
    return {after[position] for position in out_of_order(before, after)}


def changes(
    before: ToldRoute | RouteView | None, after: RouteView | None, clock: Clock, *, times: bool = False
) -> list[RouteChange]:
    """Return what a driver who knows `before` must be told. What has been reported needs no telling.

    A stop that is only at another time counts as changed if `times` is set.
    """
    old = ToldRoute.model_validate(before) if before else None
    new = ToldRoute.model_validate(after) if after else None
    found = [*_of_stops(old, new, clock, times)]
    if new and new.broken_down:
        if not (old and old.broken_down):
            found.insert(0, RouteChange(about="return", name="The vehicle", words="recorded as broken down"))
        return found
    if new and new.stops:
        found = [*_of_departure(old, new, clock), *found, *_of_breaks(old, new, clock)]
    if old and new and new.end and old.end != new.end:
        found.append(RouteChange(about="return", name="Return", words=f"now to {new.end.name}"))
    return found


def _numbered(names: Iterable[Name]) -> list[tuple[Name, int]]:
    """Tell equal names apart, as a split order is served more than once."""
    seen, numbered = Counter[Name](), []
    for name in names:
        seen[name] += 1
        numbered.append((name, seen[name]))
    return numbered


def _calls(route: ToldRoute | None) -> dict[Hashable, tuple[int, _ToldStop]]:
    """Return the stops with their indices, each under a key that finds it again in a later plan."""
    stops = enumerate(route.stops if route else ())
    calls = [(index, stop) for index, stop in stops if not stop.passing or stop.reported is not None]
    return dict(zip(_numbered((stop.id, stop.role) for _, stop in calls), calls, strict=True))


def _of_stops(
    old: ToldRoute | None, new: ToldRoute | None, clock: Clock, times: bool
) -> Iterator[RouteChange]:
    was, now = _calls(old), _calls(new)
    ahead = [key for key, (_, stop) in now.items() if stop.reported is None]
    moved = out_of_order(list(was), ahead)
    for position, key in enumerate(ahead):
        index, stop = now[key]
        if key not in was:
            notes = ["new reload" if stop.reload else "new stop"]
        else:
            notes = ["to do again"] if was[key][1].reported is not None else []
            notes += [f"now stop {index + 1}"] if position in moved else []
            notes += _of_terms(was[key][1], stop, clock)
            if times and _shift(was[key][1].start, stop.start, clock):
                notes.append(_shift(was[key][1].start, stop.start, clock))
        if notes:
            yield RouteChange(about="stop", index=index, name=stop.name, words=", ".join(notes))
    for key, (_, stop) in was.items():
        if key not in now and stop.reported is None:
            name = f"The reload at {stop.name}" if stop.reload else stop.name
            yield RouteChange(about="removed", name=name, words="taken off this route")


def _of_terms(old: _ToldStop, new: _ToldStop, clock: Clock) -> Iterator[str]:
    if (old.point, old.address) != (new.point, new.address):
        yield "new address"
    if old.phone != new.phone:
        yield "new phone number"
    if old.note != new.note:
        yield "new note"
    if old.reported is not None:
        return  # A stop that has failed keeps neither its window nor its goods.
    if old.window != new.window:
        yield f"open {hours(clock, [new.window] if new.window else []) or 'any time'}"
    goods = (
        ("deliver", old.quantity, new.quantity),
        ("collect", old.pickup, new.pickup),
        ("load", old.load, new.load),
    )
    for verb, was, now in goods:
        if _shown(was) != _shown(now):
            yield f"{verb} {_shown(now)} (was {_shown(was)})"


def _of_departure(old: ToldRoute | None, new: ToldRoute, clock: Clock) -> Iterator[RouteChange]:
    if any(stop.reported is not None for stop in new.stops):
        return
    leaves, notes = moment(clock, new.depart, math.floor), []
    if old is None or not old.stops:
        notes.append(f"at {leaves}")
    else:
        if leaves != moment(clock, old.depart, math.floor):
            notes.append(f"now at {leaves} (was {moment(clock, old.depart, math.floor)})")
        if old.load is not None and _shown(old.load) != _shown(new.load):
            notes.append(f"load {_shown(new.load)} (was {_shown(old.load)})")
    if notes:
        yield RouteChange(about="departure", name="Departure", words=", ".join(notes))


def _of_breaks(old: ToldRoute | None, new: ToldRoute, clock: Clock) -> Iterator[RouteChange]:
    earlier = old.breaks if old else ()
    for index, rest in enumerate(new.breaks):
        if any(stop.reported is not None for stop in new.stops[rest.leg :]):
            continue
        words = f"{moment(clock, _typical(rest.start))}, {_leg(new, rest)}"
        if old is None or index >= len(earlier):
            yield RouteChange(about="break", index=index, name="Break", words=f"at {words}")
        elif _shift(earlier[index].start, rest.start, clock) or _leg(old, earlier[index]) != _leg(new, rest):
            was = moment(clock, _typical(earlier[index].start))
            if _leg(old, earlier[index]) != _leg(new, rest):
                was += f", {_leg(old, earlier[index])}"
            yield RouteChange(about="break", index=index, name="Break", words=f"now at {words} (was {was})")
    for rest in earlier[len(new.breaks) :]:
        name = f"The break at {moment(clock, _typical(rest.start))}"
        yield RouteChange(about="removed", name=name, words="taken off this route")


def _leg(route: ToldRoute, rest: _ToldBreak) -> str:
    return (
        f"before {route.stops[rest.leg].name}" if 0 <= rest.leg < len(route.stops) else "after the last stop"
    )


def _typical(time: Sequence[float]) -> float:
    return (time[1] + time[2]) / 2


def _shift(old: Sequence[float], new: Sequence[float], clock: Clock) -> str:
    """Say how much later or earlier something is, unless that is slight."""
    by = _typical(new) - _typical(old)
    if abs(by) * SECONDS[clock.unit] < NOTABLE_SECONDS:
        return ""
    return f"{lapse(clock, by)} {'later' if by > 0 else 'earlier'}"


def _shown(load: Sequence[float] | None) -> str:
    return amount(load) if load and any(load) else "nothing"
