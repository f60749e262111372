"""Applies a fact to a day, through the `Fleet` that disturbance plugins speak to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.day.freeze import commitment_of
from milkrun_core.planning.route.build import build_schedule, retrace
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import with_schedules
from milkrun_core.planning.route.schedule import EARLIEST, LATEST, NO_TIME, Bounds, Schedule, Visit
from milkrun_core.planning.travel.roads import Leg, Roads
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.plugin.vetting import report


class Corrected(NamedTuple):
    """The day once a fact is known. Stops may now be late or, after a breakdown, on no route."""

    day: Day
    pointless: str | None
    """Why the fact changes nothing, if all the vehicles that it concerns are off duty."""
    doubt: str | None
    """Why the fact is hard to believe, though it is taken as true."""


def corrected(day: Day, now: float, fact: Fact) -> Corrected:
    """Apply a fact to a day at the local time `now`. A fact that is reported late has an earlier date."""
    dated = min(now, fact.at % day.setup.instance.period)
    fleet = _Fleet(day, dated, now)
    report(fact, fleet)
    reasons = [_off_duty(day, name, dated if name in fleet.day.broken else now) for name in fleet.concerned]
    pointless = None
    if reasons and all(reasons) and fleet.day.schedules == day.schedules:
        pointless = reasons[0] if len(reasons) == 1 else "every vehicle is done for the cycle"
    return Corrected(replace(fleet.day, divert=day.divert), pointless, fleet.doubt)


def _off_duty(day: Day, vehicle: str, now: float) -> str | None:
    """Why a vehicle will not move again in this cycle; None if it may."""
    schedule, show, end = day.schedules.get(vehicle), day.setup.clock.show, day.setup.shift(vehicle)[1]
    if vehicle in day.broken:
        return f"{vehicle} has broken down"
    if schedule is not None:
        return f"{vehicle} is back by {show(schedule.back[LATEST])}" if schedule.back[LATEST] < now else None
    return f"{vehicle} is idle, and its shift ends at {show(end)}" if end < now else None


def _plus(a: Corners, b: Corners) -> Corners:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


class _Fleet:
    def __init__(self, day: Day, dated: float, now: float) -> None:
        self._setup, self._dated, self._now = day.setup, dated, now
        day = replace(day, divert=False)  # A fact finds each vehicle at the stop that it has set out for.
        commitments = (commitment_of(day, name, now) for name in day.setup.fleet)
        cargo = {one.vehicle: one.cargo for one in commitments if one.cargo is not None}
        self.day = replace(day, cargo=cargo, promised=day.promised | day.served)
        self.concerned: dict[str, None] = {}
        self.doubt: str | None = None

    @property
    def vehicles(self) -> Sequence[str]:
        return list(self._setup.fleet)

    def delay(self, vehicle: str, by: Corners) -> None:
        commitment, schedule = self._commitment(vehicle), self.day.schedules.get(vehicle)
        if self._superseded(vehicle):
            return
        if commitment.finished:
            if schedule and schedule.home and schedule.back[LATEST] >= self._now:
                home = schedule.home._replace(travel=_plus(schedule.home.travel, by))
                self._settle(commitment, schedule.visits, home)
        elif schedule is None or commitment.depart is None:
            leaves = (schedule.depart if schedule else commitment.ready) + self._setup.planned(by)
            self.day = replace(self.day, held={**self.day.held, vehicle: leaves})
            self._carry_on(self._commitment(vehicle))
        else:
            *earlier, last = commitment.committed
            if last.done_by is None and schedule.times[len(earlier)].start[EARLIEST] >= self._now:
                last = last._replace(leg=last.leg._replace(travel=_plus(last.leg.travel, by)))
            else:
                last = last._replace(held=_plus(last.held or NO_TIME, by))
            self._carry_on(replace(commitment, committed=(*earlier, last)))

    def halt(self, vehicle: str, after: str | None = None) -> None:
        commitment, schedule = self._commitment(vehicle), self.day.schedules.get(vehicle)
        halted = self._now if self._superseded(vehicle) else self._dated
        if after is not None:
            visits = self._through(vehicle, after, halted)
        else:
            steps = zip(commitment.committed, schedule.times if schedule else (), strict=False)
            visits = [
                visit for visit, times in steps if visit.done_by is not None or times.start[EARLIEST] < halted
            ]
        self.day = replace(self.day, broken=self.day.broken | {vehicle})
        if schedule is not None and (len(visits) < len(schedule.visits) or schedule.back[LATEST] >= halted):
            self._settle(replace(commitment, depart=min(schedule.depart, halted)), visits, None)

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        self.concerned |= dict.fromkeys(self._setup.fleet)
        old = self.day.roads
        roads = old.slowed(factor, None if places is None else [self._place(name) for name in places])
        self.day = replace(self.day, roads=roads, table=self.day.table.on(roads))
        for name, schedule in self.day.schedules.items():
            commitment = self._commitment(name)
            legs = self._under_way(schedule, old, roads)
            committed = tuple(
                visit._replace(leg=leg) for visit, leg in zip(commitment.committed, legs, strict=False)
            )
            if commitment.finished:
                self._settle(commitment, committed, legs[-1] if schedule.home else None)
            else:
                self._carry_on(replace(commitment, committed=committed))

    def locate(self, vehicle: str, customer: str) -> None:
        commitment, left = self._commitment(vehicle), self._dated
        if self._superseded(vehicle):
            return
        if vehicle in self.day.broken:
            raise InputError(
                f"{vehicle} has broken down in this cycle, so it cannot have left {customer} since"
            )
        *earlier, last = self._through(vehicle, customer, left)
        schedule = self.day.schedules[vehicle]
        visits = [*earlier, last._replace(done_by=left, left_at=left, held=None)]
        commitment = replace(commitment, depart=min(schedule.depart, left), place=last.place)
        if left < self._now:  # Since the date of this late report, the vehicle has followed its route.
            rest = [one._replace(done_by=None, left_at=None) for one in schedule.visits[len(visits) :]]
            self._settle(commitment, [*visits, *rest], schedule.home)
            if not (commitment := self._commitment(vehicle)).finished:
                self._carry_on(commitment)
        else:
            self._carry_on(replace(commitment, committed=tuple(visits), ahead=schedule.calls[len(visits) :]))

    def _superseded(self, vehicle: str) -> bool:
        """Whether a report newer than this one has already said where the vehicle is."""
        visits = self.day.schedules[vehicle].visits if vehicle in self.day.schedules else ()
        return any(visit.done_by is not None and visit.done_by > self._dated for visit in visits)

    def _commitment(self, vehicle: str) -> Commitment:
        if vehicle not in self._setup.fleet:
            raise InputError(
                f"there is no vehicle {vehicle!r}", remedy=suggestion(vehicle, self._setup.fleet)
            )
        self.concerned[vehicle] = None
        return commitment_of(self.day, vehicle, self._now)

    def _place(self, name: str) -> Place:
        """A place by its own name, or by that of whoever stands there."""
        instance = self._setup.instance
        if name in instance.place_names():
            return name
        known = (
            instance.depot,
            *instance.depots,
            *instance.points,
            *instance.customers,
            *self.day.book.values(),
        )
        sites = {site.id: site for site in known}
        if name not in sites:
            raise InputError(f"there is no place {name!r} in this cycle", remedy=suggestion(name, sites))
        return instance.place_of(sites[name])

    def _through(self, vehicle: str, customer: str, by: float) -> list[Visit]:
        """The vehicle's visits up to the one at `customer`, all known to be over by now."""
        visits = self.day.schedules[vehicle].visits if vehicle in self.day.schedules else ()
        matches = [index for index, visit in enumerate(visits) if visit.id == customer]
        if not matches:
            stops = ", ".join(visit.id for visit in visits) or "none"
            raise InputError(f"{customer} is not on the route of {vehicle}", remedy=f"Its stops are: {stops}")
        last = min(matches, key=lambda index: (visits[index].left_at is not None, not visits[index].window))
        self.doubt = self._doubt(self.day.schedules[vehicle], last) or self.doubt
        return [
            visit._replace(
                done_by=by if visit.done_by is None else visit.done_by,
                held=visit.held if times.leave[LATEST] <= by else None,
            )
            for visit, times in zip(visits[: last + 1], self.day.schedules[vehicle].times, strict=False)
        ]

    def _doubt(self, schedule: Schedule, index: int) -> str | None:
        """Why the vehicle is unlikely to be just past the visit at `index`."""
        name, visit, show = schedule.vehicle, schedule.visits[index], self._setup.clock.show
        if self._now > max(schedule.back[LATEST], self._setup.shift(name)[1]):
            left = show(schedule.times[index].leave[LATEST])
            return f"the plan has {name} leave {visit.id} by {left}, and its shift is over"
        if self._now < schedule.depart:
            return f"by the plan, {name} does not set out until {show(schedule.depart)}"
        if visit.window and self._now < visit.window[0]:
            return f"the window of {visit.id} does not open until {show(visit.window[0])}"
        return None

    def _under_way(self, schedule: Schedule, old: Roads, new: Roads) -> list[Leg]:
        """A schedule's legs with the part of each that lies after now, corner by corner, at the new speed."""
        legs, base = schedule.legs, self._setup.base(schedule.vehicle)
        places = [base.start, *(visit.place for visit in schedule.visits)]
        way = old.locate([*places, base.end or places[-1]])
        ratios = (new.factor(way[:-1], way[1:]) / old.factor(way[:-1], way[1:])).tolist()
        arrivals: list[Bounds] = [*(times.arrive for times in schedule.times), schedule.back]
        changed = []
        for leg, ratio, arrive in zip(legs, ratios, arrivals, strict=False):
            ahead = (
                min(max(at - self._now, 0.0), took) for at, took in zip(arrive, leg.travel, strict=False)
            )
            a, b, c, d = sorted(
                took + left * (ratio - 1) for took, left in zip(leg.travel, ahead, strict=True)
            )
            changed.append(leg._replace(travel=(a, b, c, d)))
        return changed

    def _carry_on(self, commitment: Commitment) -> None:
        self._put(commitment.vehicle, build_schedule(self.day, commitment, commitment.ahead))

    def _settle(self, commitment: Commitment, visits: Sequence[Visit], home: Leg | None) -> None:
        name, depart = commitment.vehicle, commitment.depart or 0.0
        self._put(
            name, retrace(self._setup, name, depart, visits, home, commitment.loads) if visits else None
        )

    def _put(self, vehicle: str, schedule: Schedule | None) -> None:
        self.day = replace(self.day, schedules=with_schedules(self.day.schedules, {vehicle: schedule}))
