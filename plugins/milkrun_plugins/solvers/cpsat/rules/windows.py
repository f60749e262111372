"""The clocks run along the route, with any slow legs, and each service starts in a window, late or not."""

from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state(tour: VehicleCircuit) -> None:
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
