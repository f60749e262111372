"""Freezes the past (4)-(7), (11), by working out what each vehicle is committed to at a moment."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from milkrun_core.planning.route.commitment import Commitment, FrozenDay, at_start
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.limits import least_room, planned_limits
from milkrun_core.planning.route.rules import maxima
from milkrun_core.planning.route.schedule import (
    EARLIEST,
    PLANNED,
    Call,
    Kind,
    Schedule,
    Visit,
    exceeds,
    goods_for,
    trips_of,
)
from milkrun_core.planning.travel.ticks import scale_of


def freeze(day: Day, now: float, *open_again: str) -> FrozenDay:
    """Freeze the fleet at the time `now`. A vehicle heading to one of `open_again` need not serve it."""
    return FrozenDay(day, now, _Commitments(day, now, open_again))


class _Commitments(Mapping[str, Commitment]):
    """Each vehicle's commitment, worked out when it is first asked for. Most events concern one vehicle."""

    def __init__(self, day: Day, now: float, open_again: Collection[str]) -> None:
        self._day, self._now, self._open_again = day, now, open_again
        self._known: dict[str, Commitment] = {}

    def __getitem__(self, vehicle: str) -> Commitment:
        if vehicle not in self._known:
            if vehicle not in self._day.setup.fleet:
                raise KeyError(vehicle)
            self._known[vehicle] = commitment_of(self._day, vehicle, self._now, self._open_again)
        return self._known[vehicle]

    def __iter__(self) -> Iterator[str]:
        return iter(self._day.setup.fleet)

    def __len__(self) -> int:
        return len(self._day.setup.fleet)


def commitment_of(day: Day, vehicle: str, now: float, open_again: Collection[str] | None = ()) -> Commitment:
    """Freeze one vehicle. If `open_again` is None, no stop that it has set out for is released."""
    schedule, commitment = day.schedules.get(vehicle), at_start(day, vehicle, now)
    if schedule and (schedule.depart < now or schedule.visits[0].done_by is not None):
        commitment = _on_the_road(commitment, schedule, vehicle in day.tracked)
        if open_again is not None and vehicle not in day.broken:
            homeward = _homeward(day, commitment, schedule)
            commitment = homeward or _released(day, commitment, schedule, open_again)
    return _with_goods(day, commitment, schedule)


def first_unreported(schedule: Schedule) -> int | None:
    """The position of the first stop that no report says is over. A pass is no stop."""
    ahead = range(schedule.confirmed, len(schedule.visits))
    return next((at for at in ahead if schedule.visits[at].kind is not Kind.PASS), None)


def _on_the_road(commitment: Commitment, schedule: Schedule, tracked: bool) -> Commitment:
    left = sum(times.leave[EARLIEST] < commitment.now for times in schedule.times)
    unreported = first_unreported(schedule) if tracked else None
    if unreported is not None:
        left = min(left, unreported)
    finished = commitment.finished or left == len(schedule.visits) or schedule.returned is not None
    count = len(schedule.visits) if finished else max(left + 1, schedule.confirmed)
    return commitment._replace(
        place=schedule.visits[count - 1].place,
        ready=schedule.times[count - 1].leave[PLANNED],
        depart=schedule.depart,
        finished=finished,
        committed=schedule.visits[:count],
        ahead=schedule.calls[count:],
    )


def _released(
    day: Day, commitment: Commitment, schedule: Schedule, open_again: Collection[str]
) -> Commitment:
    """Open the stop that a vehicle has set out for again, if it has not begun and there is a reason to."""
    *earlier, last = commitment.committed
    times = schedule.times[len(earlier)]
    ready = max(times.arrive[PLANNED], commitment.now)
    diverts = day.divert and exceeds(times.start[PLANNED], ready)
    free = last.id in open_again or diverts if last.window else last.kind is Kind.RELOAD
    begun = times.start[EARLIEST] < commitment.now and not (last.window and schedule.vehicle in day.tracked)
    if not free or begun or commitment.finished or last.done_by is not None or last.report:
        return commitment
    held_until = day.resting.get(schedule.vehicle, 0.0) if last.kind is Kind.RELOAD else 0.0
    return commitment._replace(
        ready=max(ready, held_until),
        committed=tuple(earlier),
        released=last,
        ahead=schedule.calls[len(earlier) :],
        held_until=held_until,
    )


def _homeward(day: Day, commitment: Commitment, schedule: Schedule) -> Commitment | None:
    """Let a vehicle go out again if its return is committed, it has a trip left, and it may reload there."""
    setup, name, now, back = day.setup, commitment.vehicle, commitment.now, schedule.back[PLANNED]
    vehicle, base = setup.fleet[name], setup.base(name)
    if not commitment.finished or vehicle.trips == 1 or base.ends_parked or schedule.home is None:
        return None
    reloads = (Call(depot, kind=Kind.RELOAD) for depot in base.reload_at)
    call = next((call for call in reloads if day.place_of(call) == base.end), None)
    held_until = day.resting.get(name, 0.0)
    if (
        call is None
        or commitment.trips_made >= vehicle.trips
        or max(back, now, held_until) >= setup.shift(name)[1]
    ):
        return None
    if held_until > now and held_until - back + schedule.duration >= (vehicle.max_duration or math.inf):
        return None
    stood = (max(rest.window[0], back) + rest.duration <= now for rest in vehicle.breaks)
    rested = frozenset(number for number, had in enumerate(stood) if had)
    reload = Visit(call, day.place_of(call), schedule.home, now, rested=rested)
    ready = max(back, held_until) if held_until > now else back
    return commitment._replace(
        place=reload.place, ready=ready, finished=False, released=reload, homeward=True, held_until=held_until
    )


def _began_loading(day: Day, schedule: Schedule, now: float) -> bool:
    began = schedule.depart - day.setup.base(schedule.vehicle).loading
    return began < now or schedule.visits[0].done_by is not None


def _with_goods(day: Day, commitment: Commitment, schedule: Schedule | None) -> Commitment:
    """Fix the loads of the trips whose loading has begun and, with dedicated goods, who gets them."""
    name, now = commitment.vehicle, commitment.now
    if name not in day.loads and not (schedule and _began_loading(day, schedule, now)):
        return commitment
    began = schedule.depart - day.setup.base(name).loading if schedule else now
    trip, cargo = commitment.trip_number, None
    if schedule and trip:
        began = schedule.times[trips_of(commitment.committed)[-1].start - 1].start[EARLIEST]
    if day.setup.instance.goods == "dedicated" and name not in day.broken:
        unloads = commitment.reloading or (schedule is not None and schedule.returned is not None)
        known = None if unloads else day.cargo.get((name, trip))
        cargo = goods_for(schedule, trip) if known is None else known
    loads = schedule.loads[: trip + 1] if schedule else commitment.loads
    return commitment._replace(loaded_at=min(began, now), loads=loads, cargo=cargo)


def settled(day: Day, now: float) -> Day:
    """Note the loads that are fixed by `now`, and the lateness that the routes in force already have."""
    setup, with_cargo = day.setup, {name for name, _ in day.cargo}
    loads = {name: load for name, load in day.loads.items() if name in day.schedules or name in with_cargo}
    overrun: dict[tuple[str, tuple[float, float] | str], float] = {}
    overtime: dict[tuple[str, str], float] = {}
    ticks = scale_of(None)
    for name, schedule in day.schedules.items():
        if name not in loads and _began_loading(day, schedule, now):
            loads[name] = schedule.loads[0] if schedule.loads else ()
        # Solvers round each leg and service up to a tick, and the routes in force must still fit.
        rounding = 2 * (len(schedule.visits) + 1) / ticks
        tight = rounding if name in loads and setup.timed(name) else 0.0
        most = setup.fleet[name].max_driving
        in_time = least_room(setup, schedule) >= tight
        if (in_time and most is None) or (commitment := commitment_of(day, name, now)).finished:
            continue
        late = [
            (limit, spare) for limit, spare in planned_limits(setup, schedule) if spare + limit.grace < tight
        ]
        for limit, spare in late:
            if limit.leg < len(commitment.committed):
                continue
            if limit.kind == "window":
                key = limit.subject, schedule.visits[limit.leg].window or ""
                overrun[key] = max(overrun.get(key, 0.0), rounding - spare)
            elif limit.kind == "due":
                trip = next(trip for trip in trips_of(schedule.visits) if trip.stop == limit.leg)
                for visit in (schedule.visits[at] for at in trip):
                    if visit.due is not None:
                        overrun[visit.id, "due"] = max(0.0, limit.time[PLANNED] + rounding - visit.due)
            elif limit.kind == "break":
                overtime[name, f"break {limit.subject}"] = rounding - spare
            else:
                overtime[name, limit.kind] = rounding - spare
        if most is not None:
            over = maxima.used(setup, schedule.legs, schedule.visits)["max_driving"] - most
            overtime |= {(name, "max_driving"): over + rounding} if exceeds(over, 0) else {}
    if (loads, overrun, overtime) == (day.loads, day.overrun, day.overtime):
        return day
    return replace(day, loads=loads, overrun=overrun, overtime=overtime)
