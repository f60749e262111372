"""Applies a breakdown, and works out which goods are stranded."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.planning.day.corrections import finding
from milkrun_core.planning.day.corrections.delays import note_presumptions
from milkrun_core.planning.day.corrections.leaving import note_leaving
from milkrun_core.planning.day.corrections.orders import visits_for
from milkrun_core.planning.day.corrections.past import divide
from milkrun_core.planning.day.corrections.work import Correction
from milkrun_core.planning.route.schedule import (
    EARLIEST,
    LATEST,
    TYPICAL,
    Call,
    Kind,
    Report,
    Schedule,
    Visit,
    total,
    trips_of,
)
from milkrun_core.plugin.statements import Halted, Left, StopName


def note_breakdown(work: Correction, said: Halted) -> None:
    """End a vehicle's route at the last stop that it has made."""
    name = said.vehicle
    halted = work.now if work.superseded(name) else work.dated
    at = None if said.after is None else _last_made(work, name, said.after, halted)
    schedule, loaded = work.day.schedules.get(name), work.committed(name).loaded_at is not None
    pinned = {who: van for who, van in work.day.pinned.items() if van != name}
    visits = [] if schedule is None else _made(work, schedule, at, halted)
    work.change(broken=work.day.broken | {name}, pinned=pinned)
    if schedule is None or not _on_the_road(work, schedule, visits, halted, said):
        return
    if loaded or visits:
        strand_deliveries(work, name, schedule.calls[len(visits) :])
    work.rewrite(name, min(schedule.depart, halted), visits, None, schedule.loads)
    if at is None and name not in work.day.tracked:
        note_presumptions(work, name)


def _last_made(work: Correction, vehicle: str, after: StopName, halted: float) -> int:
    """The position of the stop that is named as the last. One that was not planned is reported first."""
    at = finding.nearest(work, vehicle, after, halted)
    if at is None and after.id not in work.day.book:
        at = finding.pass_at(work.visits(vehicle), after)
    if at is None or (vehicle in work.day.tracked and at >= 0 and work.visits(vehicle)[at].done_by is None):
        note_leaving(work, Left(vehicle, after))
        return work.day.schedules[vehicle].confirmed - 1 if vehicle in work.day.schedules else finding.START
    return at


def _made(work: Correction, schedule: Schedule, last: int | None, halted: float) -> list[Visit]:
    """The visits that a vehicle made before it halted. Every one that is reported is among them."""
    name, visits = schedule.vehicle, schedule.visits
    count = max((at + 1 for at, visit in enumerate(visits) if visit.report), default=0)
    if name in work.day.tracked:
        return list(visits[: schedule.confirmed])
    if last is None:
        begun = sum(times.start[EARLIEST] < halted for times in schedule.times)
        return list(visits[: max(count, schedule.confirmed, begun)])
    made = divide(work, name, max(count, last + 1), halted).past
    if last >= 0 and made[last].report is None:
        left = min(halted, schedule.times[last].done[TYPICAL])  # Nobody has said when.
        made[last] = made[last]._replace(report=Report(left))
        work.presumed.pop(made[last].id, None)
    return made


def _on_the_road(
    work: Correction, schedule: Schedule, made: Sequence[Visit], halted: float, said: Halted
) -> bool:
    """Whether a vehicle may not have reached the end of its route when it halted."""
    if len(made) < len(schedule.visits) or schedule.home is None:
        return True
    if schedule.returned is not None:
        return False
    placed = said.after is not None or schedule.vehicle in work.day.tracked
    return schedule.back[LATEST] >= halted or (placed and bool(collections_aboard(made)))


def strand_deliveries(work: Correction, vehicle: str, rest: Sequence[Call]) -> None:
    """Note the goods aboard for the calls that are not made. A shipment can only be fetched from there."""
    book, fetched = work.day.book, dict(work.day.fetched)
    trip = rest[: trips_of(rest)[0].stop]
    uncollected = {call.id for call in trip if call.kind is Kind.COLLECT}
    for call in trip:
        if call.kind is Kind.DROP and call.id not in uncollected:
            fetched[call.id] = vehicle
        elif call.kind is Kind.SERVE and not call.pickup and not book[call.id].split:
            work.stranded[call.id] = vehicle
    work.change(fetched=fetched)


def collections_aboard(visits: Sequence[Visit]) -> dict[str, list[Call]]:
    """The calls of the last trip that have collected goods for its end, by customer."""
    found: dict[str, list[Call]] = {}
    for visit in visits[trips_of(visits)[-1].start :]:
        if visit.kind is Kind.SERVE and any(visit.call.pickup):
            found.setdefault(visit.id, []).append(visit.call)
    return found


def strand_collections(work: Correction, vehicle: str) -> None:
    """Have the collections on a broken-down vehicle fetched, unless more of that order is to collect."""
    schedule = work.day.schedules.get(vehicle)
    if schedule is None or schedule.home is not None:
        return
    for who, calls in collections_aboard(schedule.visits).items():
        day = work.day
        goods = total((call.pickup for call in calls), day.setup.dimensions)
        others = [(name, visit) for name, _, visit in visits_for(day, who) if name != vehicle]
        handed_on = any(call.source == day.fetched.get(who) for call in calls)
        whole = not day.book[who].split or not (others or who in day.unserved)
        if handed_on and (who in day.collected or whole) and _is_complete(work, who):
            work.change(fetched={**day.fetched, who: vehicle}, collected={**day.collected, who: goods})


def _is_complete(work: Correction, who: str) -> bool:
    """Whether nothing of an order is left to collect at its own place."""
    day = work.day
    made = (visit.call.pickup for _, _, visit in visits_for(day, who) if visit.call.source is None)
    return total(made, day.setup.dimensions)[0] >= day.setup.padded(day.book[who].pickup)[0] - 1e-6
