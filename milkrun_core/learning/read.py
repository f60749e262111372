"""Reads the three kinds of log: a row for each leg, a row for each stop, or a mission's progress events."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from milkrun_core.files.load import load_mission
from milkrun_core.learning import log
from milkrun_core.learning.breaks import without_breaks
from milkrun_core.learning.log import Entries, Floats, Log, cleaned
from milkrun_core.learning.places import Places
from milkrun_core.learning.shapes import read_sheet
from milkrun_core.learning.sheet import Sheet
from milkrun_core.missions.live import Live
from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission, Route
from milkrun_core.planning.day.history import View


class LogReader:
    """Reads logs that share their names of places, and completes and cleans them.

    Where nothing gives planned times, one length of time is the `stand_in` for all of them.
    """

    def __init__(
        self, instance: Instance | None, unit: str | None, columns: Mapping[str, str], ignore: Sequence[str]
    ) -> None:
        self._given_unit, self._columns, self._ignore = unit, columns, ignore
        self.unit: str = instance.time_unit if instance else "min"
        if unit in SECONDS:
            self.unit = unit
        self.places = Places(instance)
        self.stand_in: float | None = None
        self._scale: float | None = None

    def read(self, source: str | PathLike[str] | Mission) -> Log:
        """The log in a sheet or in a mission."""
        if isinstance(source, Mission) or Path(source).suffix.lower() == ".json":
            mission = source if isinstance(source, Mission) else load_mission(source)
            file = mission.instance.name if isinstance(source, Mission) else str(source)
            self.unit, places = mission.instance.time_unit, Places(mission.instance)
            places.names = self.places.names
            found = _read_mission(mission, file, places.names)
            planned = places.map_times(found.legs.origin, found.legs.destination)
        else:
            places = self.places
            sheet = Sheet(Path(source), self._columns, self._given_unit, self.unit, places.is_known)
            found = read_sheet(sheet, places)
            questions = [*dict.fromkeys(sheet.questions), *sheet.unread(self._ignore)]
            found = replace(
                found, columns=sheet.titles(), notes=[*dict.fromkeys(sheet.notes)], questions=questions
            )
            planned = self._planned(found)
        found = replace(found, legs=cleaned(replace(found.legs, planned=planned)))
        if services := found.services:
            usual = np.full(len(services), np.median(services.actual))
            found = replace(found, services=cleaned(replace(services, planned=usual)))
        if places.instance:
            legs, services = without_breaks(found, places.instance)
            found = replace(found, legs=legs, services=services)
        return found

    def _planned(self, found: Log) -> Floats:
        """The planned times on the scale of the instance's map times, which learnt factors will multiply."""
        legs = found.legs
        mapped = self.places.map_times(legs.origin, legs.destination)
        strange = self.places.instance is not None and len(legs) and not (mapped > 0).any()
        if self.stand_in is None and (legs.planned > 0).any():
            if strange:
                found.questions.append(
                    f"Do its planned times come from the same map as the instance's? {self._strangers()}, "
                    "so its factors are put on the map times unchecked."
                )
            return legs.planned / self._map_scale(found, mapped)
        if self.stand_in is None and (mapped > 0).any():
            found.notes.append("It has no planned times, so the instance's map times stand in for them.")
            if not all(map(self.places.is_known, self.places.names)):
                found.notes.append(f"{self._strangers()}, so the legs to them have no planned time.")
            return mapped
        if strange:
            cause = f"nothing can be learnt, as it has no planned times. {self._strangers()}"
            remedy = "Name places as the instance does, or name their columns with --column"
            raise InputError(cause, found.file, remedy=remedy)
        found.notes.append("It has no planned times, so only its own legs are learnt. --into supplies them.")
        actual = legs.usable.actual
        self.stand_in = self.stand_in or float(np.median(actual[actual > 0]) if (actual > 0).any() else 1)
        return np.full(len(legs), self.stand_in)

    def _strangers(self) -> str:
        """Say why no leg is one of the instance's."""
        unknown = [name for name in self.places.names if not self.places.is_known(name)]
        if unknown:
            return f"The instance lacks {len(unknown):,} of its places, such as {unknown[0]!r}"
        return "No leg has both its ends at places of the instance"

    def _map_scale(self, found: Log, mapped: Floats) -> float:
        """How many times as long the log's planned times are as the instance's, for the same legs."""
        planned = found.legs.planned
        both = (planned > 0) & (mapped > 0)
        if self._scale is None:
            self._scale = float(np.median(planned[both] / mapped[both])) if both.sum() > 4 else 1
        if not 0.1 < self._scale < 10:
            cause = f"its planned times are {self._scale:.3g} times the instance's for the same legs"
            raise InputError(cause, found.file, remedy="Give the log's unit with --unit")
        if abs(self._scale - 1) < 0.02:
            return 1
        found.notes.append(
            f"Its planned times are {self._scale:.2f} times the instance's map times for the same legs. "
            "The factors are those on the map times."
        )
        return self._scale


def _reported_legs(route: Route, view: View, unit: float) -> Iterator[tuple[str, str, float, float, str]]:
    """For each reported stop: whence and whither, when the vehicle left, how long it took, and any doubt."""
    for number, stop in enumerate(route.stops):
        if stop.reported is None:
            continue
        last = route.stops[number - 1] if number else None
        customer = view.customers.get(stop.id)
        own_doors = customer and last and not any(one.drop or one.fetch_from for one in (last, stop))
        if last is None or last.reported is None or customer is None or not own_doors or stop.passing:
            yield "", stop.id, np.nan, np.nan, log.UNREPORTED
            continue
        arrived = stop.reported - customer.service[2] if stop.arrived is None else stop.arrived
        cause = ""
        if any(rest.leg == number for rest in route.breaks):
            cause = log.BREAK
        elif stop.arrived is None and stop.window and arrived <= stop.window[0] + 60 / unit:
            cause = log.WAITED
        yield last.id, stop.id, last.reported, arrived - last.reported, cause


def _read_mission(mission: Mission, file: str, names: dict[str, int]) -> Log:
    """The legs between the reported stops of each cycle, as its record stands after any retractions."""
    instance, live = mission.instance, Live(mission)
    unit, start = SECONDS[instance.time_unit], instance.clock.start or 0
    rows: list[tuple[float, ...]] = []
    fleet: dict[str, int] = {}
    for cycle in sorted({decision.cycle for decision in mission.decisions}):
        view = live.outlook((cycle - 1) * instance.period).view
        midnight = (cycle - 1) * max(DAY, instance.period * unit)
        for route in view.plan.routes:
            vehicle = fleet.setdefault(route.vehicle, len(fleet))
            for origin, who, left, took, cause in _reported_legs(route, view, unit):
                ends = (names.setdefault(name, len(names)) if name else -1 for name in (origin, who))
                departed = midnight + start + left * unit
                row = (len(rows) + 1, *ends, departed, np.nan, took * unit, log.CAUSES.index(cause), vehicle)
                rows.append(row)
    if not rows:
        raise InputError("the mission has no `progress` event", file, remedy="Report some with `replan`")
    note = (
        "A report marks the end of a service, so a leg without `arrived` is timed less the typical service."
    )
    legs = Entries(*map(np.array, zip(*rows, strict=True)))
    return Log(file, len(rows), legs, notes=[note], on_clock=instance.cycle_start is not None)
