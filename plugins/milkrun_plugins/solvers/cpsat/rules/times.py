"""States the rules of time for one vehicle: releases, breaks, windows and traffic."""

import math
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar

from milkrun_plugins.solvers.cpsat.tour import Expression, VehicleCircuit

_SCALE = 2**12


def state_releases(tour: VehicleCircuit) -> None:
    """Tie the clocks at both ends of each trip to the stops on it."""
    model, releases, dues = tour.model, tour.problem.releases, tour.problem.dues
    if releases:
        times = (releases.time - tour.ready).tolist()
        for place in tour.reloads:
            for time, trips in zip(times, tour.on_trip, strict=True):
                for clock in tour.clocks[place] if time > tour.first else ():
                    model.add(clock >= time).only_enforce_if(trips[tour.begins[place]], tour.visits[place])
        if not tour.out:
            loading, tour.earliest = int(releases.loading[tour.vehicle]), tour.time()
            loaded = ((time + loading) * trips[0] for time, trips in zip(times, tour.on_trip, strict=True))
            model.add_max_equality(tour.earliest, [0, *loaded])
    if dues:
        ends = [tour.time() for _ in tour.on_trip[0]]
        for (tail, head), arc in tour.arcs.items():
            for trip, end in enumerate(ends) if head not in tour.stops else ():
                if tail in tour.stops:
                    model.add(end >= tour.arrivals[tail][-1]).only_enforce_if(arc, tour.on_trip[tail][trip])
                elif tour.begins[tail] == trip:
                    model.add(end >= tour.arrivals[tail][-1]).only_enforce_if(arc)
        terms = [(dues.first[tour.vehicle], ends[0], tour.visits[tour.start])]
        terms += [
            (dues.time[s], end, on) for s in tour.stops for end, on in zip(ends, tour.on_trip[s], strict=True)
        ]
        for due, end, applies in terms:
            if due - tour.ready < tour.deadline:
                model.add(end <= int(due) - tour.ready).only_enforce_if(applies)


def state_breaks(tour: VehicleCircuit) -> None:
    """Choose a leg for each break. They are stated last first, as a leg ends after all its later breaks."""
    if (breaks := tour.problem.breaks) is None:
        return
    model, vehicle = tour.model, tour.vehicle
    later: list[tuple[IntVar, IntVar]] = []
    for number in reversed(range(breaks.count[vehicle])):
        opens, closes = (int(times[vehicle, number]) - tour.ready for times in (breaks.opens, breaks.closes))
        duration, begin = int(breaks.duration[vehicle, number]), tour.time()
        taken, back_before, ready_after = (model.new_bool_var("") for _ in range(3))
        model.add_bool_or([taken, back_before, ready_after, ~tour.visits[tour.start]])
        model.add(tour.clocks[tour.end][-1] <= opens).only_enforce_if(back_before)
        model.add(tour.earliest > closes).only_enforce_if(ready_after)
        model.add_linear_constraint(begin, opens, closes).only_enforce_if(taken)
        for other_begin, other_taken in later:
            model.add(other_begin >= begin + duration).only_enforce_if(taken, other_taken)
        later.append((begin, taken))
        legs = [model.new_bool_var("") for _ in tour.visits]
        model.add_exactly_one([~taken, *legs])
        for tail, leg in enumerate(legs):
            model.add(leg <= tour.leaving(tail, ~tour.continues))
            tour.resting[tail] += duration * leg
            model.add(begin >= tour.clocks[tail][-1] + tour.leaving(tail, tour.service)).only_enforce_if(leg)
            model.add(tour.arrivals[tail][-1] >= begin + duration).only_enforce_if(leg)
            for arrival in tour.arrivals[tail]:
                model.add(arrival >= opens + tour.resting[tail]).only_enforce_if(leg)


def state_windows(tour: VehicleCircuit) -> None:
    """Carry each clock over each leg, and hold the latest to the windows."""
    model, problem = tour.model, tour.problem
    model.add(tour.depart >= tour.earliest)
    if tour.deadline < 0:
        model.add(tour.visits[tour.start] == 0)
    for tail, visit in enumerate(tour.visits):
        for _, clock, durations, arrival in tour.legs(tail):
            # In traffic this holds only for the service, and that rule adds the driving.
            work = tour.leaving(tail, tour.service if problem.traffic else durations)
            model.add(arrival >= clock + work + tour.resting[tail]).only_enforce_if(visit)
        for head, arc in tour.onward[tail]:
            for clock, arrival in zip(tour.clocks[head], tour.arrivals[tail], strict=True):
                model.add(clock >= arrival).only_enforce_if(arc)
    for stop in tour.stops:
        opens, closes = ((times[stop] - tour.ready).tolist() for times in (problem.opens, problem.closes))
        windows = {window: model.new_bool_var("") for window in zip(opens, closes, strict=True)}
        model.add_exactly_one([~tour.visits[stop], *windows.values()])
        for (opening, close), chosen in windows.items():
            model.add(tour.clocks[stop][-1] <= min(close, tour.deadline)).only_enforce_if(chosen)
            for clock in tour.clocks[stop]:
                model.add(clock >= opening).only_enforce_if(chosen)
        if (lateness := problem.lateness) and lateness.rate[stop]:
            _charge(tour, stop, int(lateness.after[stop]) - tour.ready, int(lateness.rate[stop]))


def _charge(tour: VehicleCircuit, stop: int, after: int, rate: int) -> None:
    late = tour.model.new_int_var(0, max(tour.deadline - after, 0), "")
    follows = [~arc for (tail, head), arc in tour.arcs.items() if head == stop and tour.continues[tail, head]]
    tour.model.add(late >= tour.clocks[stop][-1] - after).only_enforce_if([tour.visits[stop], *follows])
    tour.cost += rate * late


def state_traffic(tour: VehicleCircuit) -> None:
    """Require that the driving which fits between leaving and arriving covers each leg."""
    if (traffic := tour.problem.traffic) is None:
        return
    last = max(tour.deadline, 0) + 1
    changes = [
        min(max(begins - tour.ready, tour.first), last) for begins in traffic.begins[tour.profile].tolist()
    ]
    steps = list(pairwise([tour.first, *changes, last]))
    for tail, visit in enumerate(tour.visits):
        for slow, clock, durations, arrival in tour.legs(tail):
            factors = [1, *(traffic.factor if slow else traffic.usual)[tour.profile].tolist()]
            paces = {
                step: math.ceil(_SCALE / f)
                for step, f in zip(steps, factors, strict=True)
                if step[0] < step[1]
            }
            leave = clock + tour.leaving(tail, tour.service)
            fits = _progress(tour, arrival + 1, paces) - _progress(tour, leave, paces)
            needed = (
                _SCALE * tour.leaving(tail, durations - tour.service)
                + min(paces.values()) * tour.resting[tail]
            )
            tour.model.add(fits >= needed).only_enforce_if(visit)


def _progress(tour: VehicleCircuit, time: Expression, paces: dict[tuple[int, int], int]) -> Expression:
    """Return the scaled driving that fits before a time, but for a constant."""
    progress: Expression = 0
    before: Expression = 0
    for (_, end), pace in paces.items():
        reached = tour.model.new_int_var(tour.first, end, "")
        tour.model.add_min_equality(reached, [time, end])
        progress, before = progress + pace * (reached - before), reached
    return progress
