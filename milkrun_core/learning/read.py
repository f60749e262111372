"""Reads the three kinds of log: a row for each leg, a row for each stop, or a mission's progress events."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from os import PathLike
from pathlib import Path

import numpy as np

from milkrun_core.files.load import load_mission
from milkrun_core.learning import log
from milkrun_core.learning.cells import Floats
from milkrun_core.learning.log import Entries, Log, cleaned, repeats
from milkrun_core.learning.sheet import Sheet
from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.model.values import Place
from milkrun_core.planning.day.history import snapshots
from milkrun_core.planning.travel.roads import Roads


class LogReader:
    """Reads logs that share their names of places, and completes and cleans them.

    Where nothing gives planned times, one length of time is the `stand_in` for all of them.
    """

    def __init__(self, instance: Instance | None, unit: str | None, columns: Mapping[str, str]) -> None:
        self._instance, self._columns = instance, columns
        self.unit = unit or (instance.time_unit if instance else "min")
        self.names: dict[str, int] = {}
        self.stand_in: float | None = None
        self._scale: float | None = None

    def read(self, source: str | PathLike[str] | Mission) -> Log:
        """The log in a sheet or in a mission."""
        if isinstance(source, Mission) or Path(source).suffix.lower() == ".json":
            mission = source if isinstance(source, Mission) else load_mission(source)
            file = mission.instance.name if isinstance(source, Mission) else str(source)
            found, instance = _read_mission(mission, file, self.names), mission.instance
            self.unit = instance.time_unit
            legs = replace(found.legs, planned=self._map_times(instance, found.legs))
            return replace(found, legs=cleaned(legs))
        found = _read_sheet(Sheet(Path(source), self._columns, self.unit), self.names, self._instance)
        services = found.services
        if services:
            services = cleaned(replace(services, planned=np.full(len(services), np.median(services.actual))))
        return replace(
            found, legs=cleaned(replace(found.legs, planned=self._planned(found))), services=services
        )

    def _planned(self, found: Log) -> Floats:
        """The planned times on the scale of the instance's map times, which learnt factors will multiply."""
        legs = found.legs
        mapped = self._map_times(self._instance, legs) if self._instance else np.full(len(legs), np.nan)
        if self.stand_in is None and (legs.planned > 0).any():
            both = (legs.planned > 0) & (mapped > 0)
            if self._scale is None:
                self._scale = float(np.median(legs.planned[both] / mapped[both])) if both.sum() > 4 else 1
            if not 0.1 < self._scale < 10:
                cause = f"its planned times are {self._scale:.3g} times the instance's for the same legs"
                raise InputError(cause, found.file, remedy="Give the log's unit with --unit")
            if abs(self._scale - 1) < 0.02:
                return legs.planned
            found.notes.append(
                f"Its planned times are {self._scale:.2f} times the instance's map times for the same legs. "
                "The factors are those on the map times."
            )
            return legs.planned / self._scale
        if self.stand_in is None and (mapped > 0).any():
            found.notes.append("It has no planned times, so the instance's map times stand in for them.")
            return mapped
        found.notes.append("It has no planned times, so only its own legs are learnt. --into supplies them.")
        actual = legs.usable.actual
        self.stand_in = self.stand_in or float(np.median(actual[actual > 0]) if (actual > 0).any() else 1)
        return np.full(len(legs), self.stand_in)

    def _map_times(self, instance: Instance, legs: Entries) -> Floats:
        """The instance's typical seconds for the legs, before anything learnt, or NaN if it has none."""
        plain = instance.travel.model_copy(update={"by_length": (), "legs": ()})
        roads = Roads(instance.model_copy(update={"travel": plain}))
        sites = (instance.depot, *instance.depots, *instance.points, *instance.customers)
        places: dict[str, Place] = {name: name for name in instance.place_names()}
        places |= {site.id: instance.place_of(site) for site in sites}
        located = roads.locate([places.get(name, places[instance.depot.id]) for name in (*self.names, "")])
        known = np.array([*(name in places for name in self.names), False])
        seconds = (
            roads.measure(located[legs.origin], located[legs.destination])[1] * SECONDS[instance.time_unit]
        )
        return np.where(known[legs.origin] & known[legs.destination], seconds, np.nan)


def _read_sheet(sheet: Sheet, names: dict[str, int], instance: Instance | None) -> Log:
    """The log in a sheet. `names` gains the places that it names."""
    if not len(sheet.rows):
        raise InputError("there are no rows under the headers", sheet.file, remedy="Export the log again")
    if sheet.has("stop", "vehicle", "arrived", "departed") and not sheet.has("from", "to"):
        legs, services, faults = _stop_rows(sheet, names, instance)
    elif sheet.has("actual") or sheet.has("departed", "arrived"):
        legs, services, faults = _leg_rows(sheet, names), None, None
    else:
        raise InputError(
            f"no column says how long a leg took; its headers are {[*sheet.titles.values(), *sheet.unread]}",
            sheet.file,
            remedy="Give a row for each leg (from, to, departed, planned, actual) or for each stop (vehicle, "
            "stop, arrived, departed). For other headers, add options such as --column actual=HEADER",
        )
    notes = sheet.notes + [f"These columns are not read: {', '.join(sheet.unread)}."] * bool(sheet.unread)
    return Log(sheet.file, len(sheet.rows), legs, services, faults, sheet.titles, list(dict.fromkeys(notes)))


def _elapsed(sheet: Sheet, first: Floats, second: Floats) -> Floats:
    """The time between two moments. Where times carry no date of their own, midnight may lie between them."""
    elapsed = second - first
    undated = sheet.has("date") or not (first > 2 * DAY).any()
    return np.where(undated & (elapsed < -0.75 * DAY), elapsed + DAY, elapsed)


def _leg_rows(sheet: Sheet, names: dict[str, int]) -> Entries:
    departed = sheet.moments("departed" if sheet.has("departed") or sheet.has("arrived") else "date")
    if sheet.has("actual"):
        actual = sheet.durations("actual")
        if sheet.has("arrived") and not sheet.has("departed"):
            departed = sheet.moments("arrived") - actual
    else:
        actual = _elapsed(sheet, departed, sheet.moments("arrived"))
    if sheet.has("planned"):
        planned = sheet.durations("planned")
    elif sheet.has("planned_arrival") and not sheet.has("planned_departure"):
        sheet.notes.append("A leg's planned time is taken from its real departure to its planned arrival.")
        planned = _elapsed(sheet, departed, sheet.moments("planned_arrival"))
    else:
        planned = _elapsed(sheet, sheet.moments("planned_departure"), sheet.moments("planned_arrival"))
    ends = sheet.names("from", names), sheet.names("to", names)
    legs = Entries(sheet.rows, *ends, departed, planned, actual, np.zeros(len(actual), np.intp))
    legs = legs.without(log.RAGGED, sheet.ragged)
    if np.isfinite(departed).any():
        legs = legs.without(log.MISSING, ~np.isfinite(departed))
    elif sheet.has("departed"):
        sheet.notes.append(f"No cell of {sheet.titles['departed']!r} can be read as a time.")
    if sheet.has("actual", "departed", "arrived"):
        legs = legs.without(log.REVERSED, _elapsed(sheet, departed, sheet.moments("arrived")) < 0)
    return legs.without(log.DUPLICATE, repeats(actual, legs.pair, sheet.names("vehicle", {}), departed))


def _stop_rows(
    sheet: Sheet, names: dict[str, int], instance: Instance | None
) -> tuple[Entries, Entries, Entries]:
    """The legs between each vehicle's consecutive stops, the services, and the rows with their causes."""
    stop, vehicle = sheet.names("stop", names), sheet.names("vehicle", {})
    arrived, departed = sheet.moments("arrived"), sheet.moments("departed")
    stayed, moment = _elapsed(sheet, arrived, departed), np.fmin(arrived, departed)
    blank = np.full(len(stop), np.nan)
    visits = Entries(sheet.rows, stop, stop, arrived, blank, stayed, np.zeros(len(stop), np.intp))
    visits = visits.without(log.RAGGED, sheet.ragged).without(log.MISSING, np.isnan(moment) | (vehicle < 0))
    visits = visits.without(log.REVERSED, stayed < 0)
    visits = visits.without(log.DUPLICATE, repeats(stop, vehicle, moment))
    # A row without times stays behind the row above it, so that no leg is drawn across the gap.
    order = np.flatnonzero(visits.cause != log.CAUSES.index(log.DUPLICATE))
    order = order[np.argsort(vehicle[order], kind="stable")]
    if (moment > 2 * DAY).any():
        timed = np.maximum.accumulate(np.where(np.isnan(moment[order]), 0, np.arange(len(order))))
        order = order[np.lexsort((moment[order][timed], vehicle[order]))]
    a, b = order[:-1], order[1:]
    driven = (vehicle[a] == vehicle[b]) & (stop[a] != stop[b]) & (visits.cause[a] + visits.cause[b] == 0)
    a, b = a[driven], b[driven]
    if sheet.has("planned"):
        planned = sheet.durations("planned")[b]
    else:
        planned = _elapsed(sheet, sheet.moments("planned_departure")[a], sheet.moments("planned_arrival")[b])
    actual = _elapsed(sheet, departed[a], arrived[b])
    legs = Entries(sheet.rows[b], stop[a], stop[b], departed[a], planned, actual, visits.cause[b])
    overnight = (actual > log.PARKED_SECONDS) & (departed[a] // DAY < arrived[b] // DAY)
    legs = legs.without(log.PARKED, overnight & ~(actual < log.PARKED_FACTOR * planned))
    served = np.isin(np.arange(len(stop)), order) & (stayed > 0) & (stop >= 0)
    if instance is not None:
        # A stay that began before the window opened was partly a wait, and says nothing of the service.
        opens = {each.id: instance.windows_of(each)[0][0] for each in instance.customers}
        opening = np.array([opens.get(name, np.nan) for name in names])[stop] * SECONDS[instance.time_unit]
        start = instance.clock.start
        served &= np.isfinite(opening) if start is None else (arrived - start) % DAY >= opening
    return legs[np.argsort(legs.row)], visits[served & (visits.cause == 0)], visits


def _read_mission(mission: Mission, file: str, names: dict[str, int]) -> Log:
    """The legs between consecutive `progress` reports, less the typical service at the second stop."""
    instance, rows = mission.instance, []
    unit, start = SECONDS[instance.time_unit], instance.clock.start or 0
    reports: dict[tuple[int, str], tuple[str, float]] = {}
    for number, shot in enumerate(snapshots(mission)):
        if shot.decision is None or shot.decision.event.kind != "progress":
            continue
        fields = shot.decision.event.model_extra or {}
        vehicle, who = fields["vehicle"], fields["customer"]
        origin, left = reports.get((shot.cycle, vehicle), ("", np.nan))
        reports[shot.cycle, vehicle] = who, shot.now
        stops = [
            stop for route in shot.before.plan.routes if route.vehicle == vehicle for stop in route.stops
        ]
        stop = next((b for a, b in pairwise(stops) if (a.id, b.id) == (origin, who)), None)
        arrived = shot.now - (shot.before.customers[who].service[2] if stop else 0)
        waited = stop and stop.window and arrived <= stop.window[0] + 60 / unit
        cause = log.UNREPORTED if stop is None else log.WAITED if waited else ""
        departed = (shot.cycle - 1) * max(DAY, instance.period * unit) + start + left * unit
        ends = (names.setdefault(name, len(names)) if name else -1 for name in (origin, who))
        rows.append((number, *ends, departed, np.nan, (arrived - left) * unit, log.CAUSES.index(cause)))
    if not rows:
        raise InputError("the mission has no `progress` event", file, remedy="Report some with `replan`")
    note = "A report marks the end of a service, so each leg is timed less the typical service."
    legs = Entries(*map(np.array, zip(*rows, strict=True)))
    return Log(file, len(rows), legs, notes=[note], on_clock=instance.cycle_start is not None)
