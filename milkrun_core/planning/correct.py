"""How facts correct a day: the `Fleet` that disturbance plugins speak to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.values import Corners, Place
from milkrun_core.planning.amend import with_tours
from milkrun_core.planning.freeze import Past, past_of
from milkrun_core.planning.roads import Roads
from milkrun_core.planning.schedule import retrace, schedule
from milkrun_core.planning.tour import EARLIEST, LATEST, NO_TIME, Five, Leg, Tour, Visit
from milkrun_core.planning.world import Day, World
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.plugin.vetting import report


class Corrected(NamedTuple):
    """The day once a fact is known. Stops may now be late or, after a breakdown, on no route."""

    day: Day
    pointless: str | None
    """Why the fact changes nothing, if all the vehicles that it concerns are off duty."""
    doubt: str | None
    """Why the fact is hard to believe, though it is taken as true."""


def corrected(world: World, day: Day, now: float, fact: Fact) -> Corrected:
    """Apply a fact to a day at the local time `now`. A fact that is reported late has an earlier date."""
    dated = min(now, fact.at % world.instance.period)
    fleet = _Fleet(world, day, dated, now)
    report(fact, fleet)
    reasons = [_off_duty(world, day, name, dated) for name in fleet.concerned]
    pointless = None
    if reasons and all(reasons) and fleet.day.tours == day.tours:
        pointless = reasons[0] if len(reasons) == 1 else "every vehicle is done for the cycle"
    return Corrected(replace(fleet.day, divert=day.divert), pointless, fleet.doubt)


def _off_duty(world: World, day: Day, vehicle: str, now: float) -> str | None:
    """Why a vehicle will not move again in this cycle; None if it may."""
    tour, show, end = day.tours.get(vehicle), world.clock.show, world.shift(vehicle)[1]
    if vehicle in day.broken:
        return f"{vehicle} has broken down"
    if tour is not None:
        return f"{vehicle} is back by {show(tour.back[LATEST])}" if tour.back[LATEST] < now else None
    return f"{vehicle} is idle, and its shift ends at {show(end)}" if end < now else None


def _plus(a: Corners, b: Corners) -> Corners:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


class _Fleet:
    def __init__(self, world: World, day: Day, now: float, told: float) -> None:
        self._world, self._now, self._told = world, now, told
        day = replace(day, divert=False)  # A fact finds each vehicle at the stop that it has set out for.
        pasts = (past_of(world, day, name, told) for name in world.fleet)
        cargo = {past.vehicle: past.cargo for past in pasts if past.cargo is not None}
        self.day = replace(day, cargo=cargo, promised=day.promised | day.served)
        self.concerned: dict[str, None] = {}
        self.doubt: str | None = None

    @property
    def vehicles(self) -> Sequence[str]:
        return list(self._world.fleet)

    def delay(self, vehicle: str, by: Corners) -> None:
        past, tour = self._past(vehicle), self.day.tours.get(vehicle)
        if past.finished:
            if tour and tour.home and tour.back[LATEST] >= self._now:
                self._settle(past, tour.visits, tour.home._replace(travel=_plus(tour.home.travel, by)))
        elif tour is None or past.depart is None:
            leaves = (tour.depart if tour else past.ready) + self._world.planned(by)
            self.day = replace(self.day, held={**self.day.held, vehicle: leaves})
            self._carry_on(self._past(vehicle))
        else:
            *earlier, last = past.frozen
            if last.done_by is None and tour.times[len(earlier)].start[EARLIEST] >= self._now:
                last = last._replace(leg=last.leg._replace(travel=_plus(last.leg.travel, by)))
            else:
                last = last._replace(held=_plus(last.held or NO_TIME, by))
            self._carry_on(replace(past, frozen=(*earlier, last)))

    def halt(self, vehicle: str, after: str | None = None) -> None:
        past, tour = self._past(vehicle), self.day.tours.get(vehicle)
        if after is not None:
            visits = self._through(vehicle, after)
        else:
            steps = zip(past.frozen, tour.times if tour else (), strict=False)
            visits = [
                visit
                for visit, times in steps
                if visit.done_by is not None or times.start[EARLIEST] < self._now
            ]
        self.day = replace(self.day, broken=self.day.broken | {vehicle})
        if tour is not None and (len(visits) < len(tour.visits) or tour.back[LATEST] >= self._now):
            self._settle(replace(past, depart=min(tour.depart, self._now)), visits, None)

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        self.concerned |= dict.fromkeys(self._world.fleet)
        self._now = self._told  # Roads are slowed from when the news arrives.
        old = self.day.roads
        roads = old.slowed(factor, None if places is None else [self._place(name) for name in places])
        self.day = replace(self.day, roads=roads, table=self.day.table.on(roads))
        for name, tour in self.day.tours.items():
            past = self._past(name)
            legs = self._under_way(tour, old, roads)
            frozen = tuple(visit._replace(leg=leg) for visit, leg in zip(past.frozen, legs, strict=False))
            if past.finished:
                self._settle(past, frozen, legs[-1] if tour.home else None)
            else:
                self._carry_on(replace(past, frozen=frozen))

    def locate(self, vehicle: str, customer: str) -> None:
        past = self._past(vehicle)
        if vehicle in self.day.broken:
            raise InputError(
                f"{vehicle} has broken down in this cycle, so it cannot have left {customer} since"
            )
        *earlier, last = self._through(vehicle, customer)
        tour = self.day.tours[vehicle]
        if self._now < self._told and any(v.done_by is not None for v in tour.visits[len(earlier) :]):
            return  # A newer report has already said where the vehicle is.
        frozen = (*earlier, last._replace(done_by=self._now, left_at=self._now, held=None))
        rest = tour.calls[len(frozen) :]
        self._carry_on(
            replace(past, depart=min(tour.depart, self._now), place=last.place, frozen=frozen, rest=rest)
        )

    def _past(self, vehicle: str) -> Past:
        if vehicle not in self._world.fleet:
            raise InputError(
                f"there is no vehicle {vehicle!r}", remedy=suggestion(vehicle, self._world.fleet)
            )
        self.concerned[vehicle] = None
        return past_of(self._world, self.day, vehicle, self._now)

    def _place(self, name: str) -> Place:
        """A place by its own name, or by that of whoever stands there."""
        instance = self._world.instance
        if name in instance.place_names():
            return name
        sites = {site.id: site for site in (instance.depot, *instance.points, *instance.customers)} | {
            **self.day.book
        }
        if name not in sites:
            raise InputError(f"there is no place {name!r} in this cycle", remedy=suggestion(name, sites))
        return instance.place_of(sites[name])

    def _through(self, vehicle: str, customer: str) -> list[Visit]:
        """The vehicle's visits up to the one at `customer`, all known to be over by now."""
        visits = self.day.tours[vehicle].visits if vehicle in self.day.tours else ()
        matches = [index for index, visit in enumerate(visits) if visit.id == customer]
        if not matches:
            stops = ", ".join(visit.id for visit in visits) or "none"
            raise InputError(f"{customer} is not on the route of {vehicle}", remedy=f"Its stops are: {stops}")
        last = min(matches, key=lambda index: (visits[index].left_at is not None, not visits[index].window))
        self.doubt = self._doubt(self.day.tours[vehicle], last) or self.doubt
        return [v._replace(done_by=self._now) if v.done_by is None else v for v in visits[: last + 1]]

    def _doubt(self, tour: Tour, index: int) -> str | None:
        """Why the vehicle is unlikely to be just past the visit at `index`."""
        name, visit, show = tour.vehicle, tour.visits[index], self._world.clock.show
        if self._now > max(tour.back[LATEST], self._world.shift(name)[1]):
            left = show(tour.times[index].leave[LATEST])
            return f"the plan has {name} leave {visit.id} by {left}, and its shift is over"
        if self._now < tour.depart:
            return f"by the plan, {name} does not set out until {show(tour.depart)}"
        if visit.window and self._now < visit.window[0]:
            return f"the window of {visit.id} does not open until {show(visit.window[0])}"
        return None

    def _under_way(self, tour: Tour, old: Roads, new: Roads) -> list[Leg]:
        """A tour's legs with the part of each that lies after now, corner by corner, at the new speed."""
        legs = [visit.leg for visit in tour.visits] + ([tour.home] if tour.home else [])
        way = old.locate([self._world.depot, *(visit.place for visit in tour.visits), self._world.end])
        ratios = (new.factor(way[:-1], way[1:]) / old.factor(way[:-1], way[1:])).tolist()
        arrivals: list[Five] = [*(times.arrive for times in tour.times), tour.back]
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

    def _carry_on(self, past: Past) -> None:
        tour = self.day.tours.get(past.vehicle)
        if tour and self._now < self._told:
            # The vehicle has followed its route since the date of this late report, so only times change.
            depart = max(tour.depart, past.ready) if past.depart is None else past.depart
            visits = (*past.frozen, *tour.visits[len(past.frozen) :])
            self._settle(replace(past, depart=depart), visits, tour.home)
        else:
            self._put(past.vehicle, schedule(self._world, self.day, past, past.rest))

    def _settle(self, past: Past, visits: Sequence[Visit], home: Leg | None) -> None:
        self._put(
            past.vehicle,
            retrace(self._world, past.vehicle, past.depart or 0.0, visits, home) if visits else None,
        )

    def _put(self, vehicle: str, tour: Tour | None) -> None:
        self.day = replace(self.day, tours=with_tours(self.day.tours, {vehicle: tour}))
