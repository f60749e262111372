"""Applies a fact to a day, through the `Fleet` that disturbance plugins speak to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.instance import Vehicle
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.day.freeze import commitment_of, freeze, settled
from milkrun_core.planning.route.build import build_schedule, retrace
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import shed, with_schedules
from milkrun_core.planning.route.schedule import (
    EARLIEST,
    LATEST,
    NO_TIME,
    TYPICAL,
    Kind,
    Schedule,
    Schedules,
    Visit,
    trips_of,
)
from milkrun_core.planning.travel.roads import Leg, Roads
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.plugin.vetting import report


class Corrected(NamedTuple):
    """The day once a fact is known. Stops may now be late or, after a breakdown, on no route."""

    day: Day
    kept: Schedules
    """Its routes, less the open stops that now break a limit."""
    stranded: Mapping[str, str]
    """The deliveries that could be fetched from a vehicle that has just broken down."""
    pointless: str | None
    """Why the fact changes nothing, if all the vehicles that it concerns are off duty."""
    doubt: str | None
    """Why the fact is hard to believe, though it is taken as true."""


def corrected(old: Day, now: float, fact: Fact) -> Corrected:
    """Apply a fact to a day at the local time `now`. A fact that is reported late has an earlier date."""
    dated = min(now, fact.at % old.setup.instance.period)
    fleet = _Fleet(old, dated, now)
    report(fact, fleet)
    day, pointless = fleet.day, None
    reasons = [_off_duty(old, name, dated if name in day.broken else now) for name in fleet.concerned]
    if reasons and all(reasons) and day.schedules == old.schedules and day.setup is old.setup:
        pointless = reasons[0] if len(reasons) == 1 else "every vehicle is done for the cycle"
    loaded = {(name, one.trip_number): one.cargo for name, one in freeze(day, now).commitments.items()}
    cargo = {trip: day.cargo.get(trip, goods) for trip, goods in loaded.items() if goods is not None}
    day = replace(day, cargo=cargo, divert=old.divert, promised=old.promised | old.served)
    frozen = freeze(day, now)
    changed = {name: one for name, one in day.schedules.items() if one is not old.schedules.get(name)}
    kept = with_schedules(day.schedules, dict.fromkeys(changed) | {**shed(frozen, changed)})
    # What is late even then cannot be helped, so new routes may be as late.
    day = replace(settled(replace(day, schedules=kept), now), schedules=day.schedules)
    return Corrected(day, kept, fleet.stranded, pointless, fleet.doubt)


def _off_duty(day: Day, vehicle: str, now: float) -> str | None:
    """Why a vehicle will not move again in this cycle; None if it may."""
    schedule, show, end = day.schedules.get(vehicle), day.setup.clock.show, day.setup.shift(vehicle)[1]
    if vehicle in day.broken:
        return f"{vehicle} has broken down"
    if schedule is not None:
        done = schedule.back[LATEST] < now and commitment_of(day, vehicle, now).finished
        return f"{vehicle} is back by {show(schedule.back[LATEST])}" if done else None
    return f"{vehicle} is idle, and its shift ends at {show(end)}" if end < now else None


def _plus(a: Corners, b: Corners) -> Corners:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


def _longer(leg: Leg, by: Corners) -> Leg:
    return leg._replace(travel=_plus(leg.travel, by))


class _Fleet:
    """Each report changes what is settled of a route, and the rest is then timed anew."""

    def __init__(self, day: Day, dated: float, now: float) -> None:
        self._dated, self._now = dated, now
        self.day = replace(day, divert=False)  # A fact finds each vehicle at the stop that it set out for.
        self.concerned: dict[str, None] = {}
        self.stranded: dict[str, str] = {}
        self.doubt: str | None = None

    @property
    def vehicles(self) -> Sequence[str]:
        return list(self.day.setup.fleet)

    def delay(self, vehicle: str, by: Corners) -> None:
        commitment, schedule = self._commitment(vehicle), self.day.schedules.get(vehicle)
        if self._superseded(vehicle) or vehicle in self.day.broken:
            return
        if schedule is None or commitment.depart is None:
            leaves = (schedule.depart if schedule else commitment.ready) + self.day.setup.planned(by)
            self.day = replace(self.day, held={**self.day.held, vehicle: leaves})
            self._retime(vehicle)
        elif not commitment.finished:
            visits, at = list(schedule.visits), len(commitment.committed) - 1
            if visits[at].done_by is None and schedule.times[at].start[EARLIEST] >= self._now:
                visits[at] = visits[at]._replace(leg=_longer(visits[at].leg, by))
            else:
                visits[at] = visits[at]._replace(held=_plus(visits[at].held or NO_TIME, by))
            self._rewrite(schedule, visits, schedule.home)
        elif schedule.home and schedule.back[LATEST] >= self._now:
            self._rewrite(schedule, schedule.visits, _longer(schedule.home, by))

    def halt(self, vehicle: str, after: str | None = None) -> None:
        commitment, schedule = self._commitment(vehicle), self.day.schedules.get(vehicle)
        halted = self._now if self._superseded(vehicle) else self._dated
        if after is not None:
            visits = self._through(vehicle, after, None, halted)
        else:
            steps = zip(commitment.committed, schedule.times if schedule else (), strict=False)
            visits = [
                one for one, times in steps if one.done_by is not None or times.start[EARLIEST] < halted
            ]
        pinned = {who: name for who, name in self.day.pinned.items() if name != vehicle}
        self.day = replace(self.day, broken=self.day.broken | {vehicle}, pinned=pinned)
        if schedule is not None and (len(visits) < len(schedule.visits) or schedule.back[LATEST] >= halted):
            if commitment.loaded_at is not None:
                self._strand(schedule, len(visits))
            self._rewrite(replace(schedule, depart=min(schedule.depart, halted)), visits, None)

    def _strand(self, schedule: Schedule, made: int) -> None:
        """Note the goods that are aboard after `made` stops. A shipment can only be fetched from there."""
        rest, book, fetched = schedule.calls[made:], self.day.book, dict(self.day.fetched)
        trip = rest[: trips_of(rest)[0].stop]
        uncollected = {call.id for call in trip if call.kind is Kind.COLLECT}
        for call in trip:
            if call.kind is Kind.DROP and call.id not in uncollected:
                fetched[call.id] = schedule.vehicle
            elif call.kind is Kind.SERVE and not call.pickup and not book[call.id].split:
                self.stranded[call.id] = schedule.vehicle
        self.day = replace(self.day, fetched=fetched)

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        old = self.day.roads
        roads = old.slowed(factor, None if places is None else [self._place(name) for name in places])
        self.day = replace(self.day, roads=roads, table=self.day.table.on(roads))
        self.concerned |= dict.fromkeys(self.vehicles)
        for schedule in self.day.schedules.values():
            legs = self._under_way(schedule, old, roads)
            visits = [visit._replace(leg=leg) for visit, leg in zip(schedule.visits, legs, strict=False)]
            self._rewrite(schedule, visits, schedule.home and legs[-1])

    def close(self, places: Sequence[str], until: float) -> None:
        roads = self.day.roads.closed([self._place(name) for name in places], until)
        if until <= self._now and roads.closures.keys() - self.day.roads.closures.keys():
            self.doubt = f"the way is open again by {self.day.setup.clock.show(until)}"
        if len(set(map(self._place, places))) == 1:
            self.doubt = "its places are one and the same, so no way is closed"
        self.day = replace(self.day, roads=roads)
        self.concerned |= dict.fromkeys(self.vehicles)
        for vehicle in self.day.schedules:
            self._retime(vehicle)

    def add(self, vehicle: Vehicle) -> None:
        fleet = self.day.setup.fleet
        if taken := {vehicle.id, *vehicle.names()} & {*fleet, *(one.id for one in fleet.values())}:
            raise InputError(f"{min(taken)} is in the fleet already", remedy="Give the spare its own id")
        if vehicle.shift and vehicle.shift[1] <= self._now:
            self.doubt = f"the shift of {vehicle.id} ends at {self.day.setup.clock.show(vehicle.shift[1])}"
        self.day = replace(self.day, setup=self.day.setup.with_spare(vehicle))

    def locate(self, vehicle: str, customer: str, *, drop: bool = False) -> None:
        self._commitment(vehicle)
        if self._superseded(vehicle):
            return
        if vehicle in self.day.broken:
            raise InputError(f"{vehicle} has broken down in this cycle, so it cannot have left {customer}")
        *earlier, last = self._through(vehicle, customer, drop, left := self._dated)
        schedule = self.day.schedules[vehicle]
        ahead = schedule.visits[len(earlier) + 1 :]
        visits = [*earlier, last._replace(done_by=left, left_at=left, held=None)]
        visits += [one._replace(done_by=None, left_at=None, held=None) for one in ahead]
        self._rewrite(replace(schedule, depart=min(schedule.depart, left)), visits, schedule.home)

    def _superseded(self, vehicle: str) -> bool:
        """Whether a report newer than this one has already said where the vehicle is."""
        visits = self.day.schedules[vehicle].visits if vehicle in self.day.schedules else ()
        return any(visit.done_by is not None and visit.done_by > self._dated for visit in visits)

    def _commitment(self, vehicle: str) -> Commitment:
        if vehicle not in self.day.setup.fleet:
            raise InputError(f"there is no vehicle {vehicle!r}", remedy=suggestion(vehicle, self.vehicles))
        self.concerned[vehicle] = None
        return commitment_of(self.day, vehicle, self._now, None)

    def _place(self, name: str) -> Place:
        """Find a place by its own name, or by that of whoever stands there."""
        instance = self.day.setup.instance
        if name in instance.place_names():
            return name
        known = instance.depot, *instance.depots, *instance.points, *instance.customers
        sites = {site.id: site for site in (*known, *self.day.book.values())}
        if name not in sites:
            raise InputError(f"there is no place {name!r} in this cycle", remedy=suggestion(name, sites))
        return instance.place_of(sites[name])

    def _through(self, vehicle: str, customer: str, drop: bool | None, by: float) -> list[Visit]:
        """Return the visits up to the one at `customer`, all marked as over `by` then.

        `drop` says which end of a shipment is meant, and None stands for either.
        """
        schedule = self.day.schedules.get(vehicle)
        visits = schedule.visits if schedule else ()
        matches = [
            at for at, one in enumerate(visits) if one.id == customer and (not drop or one.kind is Kind.DROP)
        ]
        if not schedule or not matches:
            stops, what = ", ".join(one.id for one in visits) or "none", "the far end of " * bool(drop)
            raise InputError(
                f"{what}{customer} is not on the route of {vehicle}", remedy=f"Its stops are: {stops}"
            )
        matches = [at for at in matches if visits[at].kind is not Kind.PASS] or matches
        if drop is False:
            matches = [at for at in matches if visits[at].kind is not Kind.DROP] or matches
        # Where the vehicle calls more than once, the report is about the visit that is nearest in time.
        last = min(matches, key=lambda at: abs(schedule.times[at].done[TYPICAL] - by))
        self.doubt = self._doubt(schedule, last) or self.doubt
        return [
            visit._replace(
                done_by=by if visit.done_by is None else visit.done_by,
                held=visit.held if times.leave[LATEST] <= by else None,
                # A moment of planning that held nobody up is not stored, so a report must not bring it out.
                not_before=visit.not_before
                if visit.not_before > times.arrive[EARLIEST]
                else (visit.window or (0.0,))[0],
            )
            for visit, times in zip(visits[: last + 1], schedule.times, strict=False)
        ]

    def _doubt(self, schedule: Schedule, index: int) -> str | None:
        """Say why the vehicle is unlikely to be just past the visit at `index`."""
        name, visit, show = schedule.vehicle, schedule.visits[index], self.day.setup.clock.show
        if self._dated > max(schedule.back[LATEST], self.day.setup.shift(name)[1]):
            left = show(schedule.times[index].leave[LATEST])
            return f"the plan has {name} leave {visit.id} by {left}, and its shift is over"
        if self._dated < schedule.depart:
            return f"by the plan, {name} does not set out until {show(schedule.depart)}"
        if visit.window and self._dated < visit.window[0]:
            return f"the window of {visit.id} does not open until {show(visit.window[0])}"
        return None

    def _under_way(self, schedule: Schedule, old: Roads, new: Roads) -> list[Leg]:
        """Return the legs with the part of each that lies after now, corner by corner, at the new speed."""
        base = self.day.setup.base(schedule.vehicle)
        places = [base.start, *(visit.place for visit in schedule.visits)]
        way = old.locate([*places, base.end or places[-1]])
        ratios = (new.factor(way[:-1], way[1:]) / old.factor(way[:-1], way[1:])).tolist()
        arrivals = [*(times.arrive for times in schedule.times), schedule.back]
        changed = []
        for leg, ratio, arrive in zip(schedule.legs, ratios, arrivals, strict=False):
            corners = zip(arrive, leg.travel, strict=False)
            a, b, c, d = sorted(
                took + min(max(at - self._now, 0), took) * (ratio - 1) for at, took in corners
            )
            changed.append(leg._replace(travel=(a, b, c, d)))
        return changed

    def _rewrite(self, schedule: Schedule, visits: Sequence[Visit], home: Leg | None) -> None:
        name, setup = schedule.vehicle, self.day.setup
        traced = retrace(setup, name, schedule.depart, visits, home, schedule.loads) if visits else None
        before = self.day.schedules
        after = {**before, name: traced}
        self.day = replace(self.day, schedules={vehicle: one for vehicle, one in after.items() if one})
        self._retime(name)
        if (now := self.day.schedules.get(name)) and now == before.get(name):
            self.day = replace(self.day, schedules=before)

    def _retime(self, vehicle: str) -> None:
        commitment = commitment_of(self.day, vehicle, self._now)
        if not commitment.finished:
            changes = {vehicle: build_schedule(self.day, commitment, commitment.ahead)}
            self.day = replace(self.day, schedules=with_schedules(self.day.schedules, changes))
