"""The day that a fact is correcting, and the ways in which a route is timed anew."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.planning.day.freeze import commitment_of
from milkrun_core.planning.route.build import build_schedule, retrace
from milkrun_core.planning.route.commitment import Commitment
from milkrun_core.planning.route.day import Day
from milkrun_core.planning.route.passes import fewest_passes, needed_reloads, with_schedules
from milkrun_core.planning.route.promises import broken_promises, promises_of, with_waits
from milkrun_core.planning.route.rules import works
from milkrun_core.planning.route.schedule import EARLIEST, LATEST, Load, Schedule, Visit
from milkrun_core.planning.travel.roads import Leg

INSTANT = 1e-3
"""A time that is too short to matter, but long enough to tell two moments apart."""


@dataclass
class Correction:
    """A fact of the local time `dated` is being applied to `day` at the time `now`, which is no earlier."""

    day: Day
    dated: float
    now: float
    concerned: dict[str, None] = field(default_factory=dict)
    """The vehicles that the fact is about."""
    stranded: dict[str, str] = field(default_factory=dict)
    """The deliveries that could be fetched from a vehicle that has just broken down."""
    presumed: dict[str, None] = field(default_factory=dict)
    """The stops that nobody has reported, but which the correction takes as served."""
    taken_from: dict[str, None] = field(default_factory=dict)
    """The vehicles that have lost a stop, because another one has reported it."""
    doubt: str | None = None
    """Why the fact is hard to believe, though it is taken as true."""
    pointless: str | None = None
    """Why the fact changes nothing."""
    advice: str | None = None
    """What to do about either, where that is not to check the fact's time."""

    def change(self, **fields: Any) -> None:
        """Replace some fields of the day."""
        self.day = replace(self.day, **fields)

    @contextmanager
    def dated_at(self, moment: float) -> Iterator[None]:
        """Apply something else that has another date."""
        dated, self.dated = self.dated, moment
        yield
        self.dated = dated

    def concern(self, vehicle: str) -> None:
        """Note a vehicle that the fact is about."""
        fleet = self.day.setup.fleet
        if vehicle not in fleet:
            raise InputError(f"there is no vehicle {vehicle!r}", remedy=suggestion(vehicle, fleet))
        self.concerned[vehicle] = None

    def visits(self, vehicle: str) -> list[Visit]:
        """A vehicle's visits. An idle one has none."""
        return list(self.day.schedules[vehicle].visits) if vehicle in self.day.schedules else []

    def heard(self, vehicle: str) -> float:
        """The date of the newest report that has said where a vehicle is."""
        schedule = self.day.schedules.get(vehicle)
        if schedule is None:
            return 0.0
        return max([schedule.returned or 0.0, *(visit.done_by or 0.0 for visit in schedule.visits)])

    def superseded(self, vehicle: str) -> bool:
        """Whether a report newer than this fact has already said where the vehicle is."""
        return self.heard(vehicle) > self.dated

    def committed(self, vehicle: str) -> Commitment:
        """What a vehicle is committed to now, with no stop released."""
        return commitment_of(self.day, vehicle, self.now, None)

    def put(self, vehicle: str, schedule: Schedule | None) -> None:
        """Give a vehicle a schedule, or make it idle."""
        schedules = {**self.day.schedules, vehicle: schedule}
        self.change(schedules={name: one for name, one in schedules.items() if one})

    def rewrite(
        self, vehicle: str, depart: float, visits: Sequence[Visit], home: Leg | None, loads: Sequence[Load]
    ) -> None:
        """Change what is settled of a route, and time the rest anew."""
        before = self.day.schedules
        self.put(vehicle, retrace(self.day.setup, vehicle, depart, visits, home, loads) if visits else None)
        self.retime(vehicle)
        if vehicle in before and self.day.schedules.get(vehicle) == before[vehicle]:
            self.change(schedules=before)

    def amend(self, schedule: Schedule, visits: Sequence[Visit], home: Leg | None = None) -> None:
        """As `rewrite`, for a route that keeps its departure, its loads and by default its way home."""
        self.rewrite(schedule.vehicle, schedule.depart, visits, home or schedule.home, schedule.loads)

    def retime(self, vehicle: str, commitment: Commitment | None = None) -> None:
        """Time a vehicle's open stops anew. Passes and reloads that it no longer needs go."""
        commitment = commitment or commitment_of(self.day, vehicle, self.now)
        if not commitment.finished:
            calls = needed_reloads(self.day, commitment, list(commitment.ahead))
            schedule = with_waits(self.day, commitment, fewest_passes(self.day, commitment, calls))
            self.change(schedules=with_schedules(self.day.schedules, {vehicle: schedule}))
            self._wait_where_heading(vehicle)

    def _wait_where_heading(self, vehicle: str) -> None:
        """Let a vehicle wait at the stop that it has set out for, if it would be early for a promise."""
        day, schedule = self.day, self.day.schedules.get(vehicle)
        if schedule is None or not day.has_promises:
            return
        at = len(commitment_of(day, vehicle, self.now).committed) - 1
        early = [one for one in promises_of(day, schedule) if one.stop == at and one.missed_by < 0]
        visit = schedule.visits[at]
        if not early or visit.done_by is not None or early[0].start[EARLIEST] < self.now:
            return
        opens = early[0].told[0]
        if visit.window is None or opens + visit.service[LATEST] > visit.window[1]:
            return
        visits = self.visits(vehicle)
        visits[at] = visit._replace(not_before=opens, promised_from=opens)
        self.put(vehicle, retrace(day.setup, vehicle, schedule.depart, visits, schedule.home, schedule.loads))
        commitment = commitment_of(self.day, vehicle, self.now)
        patient = with_waits(self.day, commitment, build_schedule(self.day, commitment, commitment.ahead))
        helps = patient and len(broken_promises(day, [patient])) < len(broken_promises(day, [schedule]))
        self.put(vehicle, patient if helps and works(self.day, commitment, patient) else schedule)
