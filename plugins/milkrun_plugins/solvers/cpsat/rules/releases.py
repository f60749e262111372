"""A trip begins after the releases of its stops, and ends by their due times."""

from milkrun_plugins.solvers.cpsat.tour import VehicleCircuit


def state(tour: VehicleCircuit) -> None:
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
