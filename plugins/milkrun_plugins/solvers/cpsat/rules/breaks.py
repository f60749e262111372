"""Each break that is owed is taken on one leg, within its window."""

from ortools.sat.python.cp_model import IntVar

from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state(tour: VehicleCircuit) -> None:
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
