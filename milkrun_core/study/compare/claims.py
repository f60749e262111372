"""Holds each run's proofs against the other runs of the same problem."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence

from milkrun_core.model.mission import Mission, Outcome
from milkrun_core.planning.day.history import View, snapshots
from milkrun_core.planning.day.replay import restore
from milkrun_core.plugin.disturbance import Fact
from milkrun_core.plugin.registry import registry
from milkrun_core.study.compare.results import Claim, Row

ROUNDING = 1e-4
"""Solvers see each leg's cost rounded to this, so a proof may miss the true cost by as much on every leg."""
REFUSALS = {Outcome.DEFERRED.value: 1, Outcome.REJECTED.value: 2}


def claims_of(mission: Mission) -> tuple[Claim, ...]:
    """Describe each decision of a mission, so that it can be held against another run's."""
    if not mission.decisions:
        return ()
    penalty, shots, claims = restore(mission).penalty, snapshots(mission), []
    # The copies of a vehicle are interchangeable until an event names one.
    kinds = {name: vehicle.id for name, vehicle in mission.instance.fleet().items()}
    history: list[object] = [mission.arithmetic, penalty]
    for decision, last, shot in zip(mission.decisions, shots, shots[1:], strict=False):
        fields = decision.event.model_extra or {}
        if "vehicle" in fields or issubclass(registry().disturbance(decision.event.kind), Fact):
            kinds = {}
        situation = repr([history, _outline(shot.before, kinds), _outline(last.steady, kinds)])
        history.append((REFUSALS.get(decision.outcome), decision.lasting))
        served, accepted = _served(shot.current), _served(shot.before)
        priority = sum(served[name] for name in served if name in accepted), sum(served.values())
        # The event's own customer may move for nothing, and each lot of a split order is a move.
        least = penalty * sum(name != fields.get("customer") for name in decision.moved)
        split = any(shot.current.customers[name].split for name in decision.moved)
        cost = decision.current.cost
        score = cost + least, None if split else cost + penalty * len(decision.moved)
        key = hashlib.sha256(situation.encode()).hexdigest()[:16]
        claims.append(Claim(key, decision.outcome.value, decision.proved, priority, score))
    return tuple(claims)


def _outline(view: View, kinds: dict[str, str]) -> object:
    routes = (
        kinds.get(route.vehicle, route.vehicle) + route.model_dump_json(exclude={"vehicle"})
        for route in view.plan.routes
    )
    return sorted(routes), sorted(entry.id for entry in view.plan.unserved)


def _served(view: View) -> dict[str, float]:
    left_out = {entry.id for entry in view.plan.unserved}
    return {
        it.id: it.priority for it in view.customers.values() if it.id not in left_out and it.skip_cost is None
    }


def cross_examined(rows: Sequence[Row]) -> list[Row]:
    """Return the rows with every refuted proof withdrawn, and a message that says what refutes it."""
    rivals: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in rows:
        if row.solved:
            rivals[row.instance, row.problem].append(row)
    examined = []
    for row in rows:
        others = rivals[row.instance, row.problem] if row.solved else []
        first, later = _against_plan(row, others), list(_against_decisions(row, others))
        messages = [first, *later] if first else later
        update: dict[str, object] = {"claims": ()}
        if messages:
            more = f"; and {len(messages) - 3} more" if messages[3:] else ""
            update |= {"message": "; ".join(messages[:3]) + more, "refuted": len(messages)}
            update |= {"proved": row.proved - len(later), "status": "feasible" if first else row.status}
        examined.append(row.model_copy(update=update))
    return examined


def _against_plan(row: Row, others: Sequence[Row]) -> str | None:
    """Say what refutes the row's `optimal` or its bound, if anything does."""
    for other in sorted(others, key=lambda other: other.cost or 0):
        more, cost = _ahead(other.priority or 0, row.priority or 0), other.cost or 0
        if row.status == "optimal" and more:
            return f"it claims to be optimal, but {_name(other)} serves more"
        if not more and not _ahead(row.priority or 0, other.priority or 0):
            found = f"{_name(other)} found routes that cost {cost:.10g}"
            if row.status == "optimal" and _cheaper(cost, row.cost or 0, row):
                return f"it claims to be optimal at {row.cost:.10g}, but {found}"
            if row.bound is not None and _cheaper(cost, row.bound, row):
                return f"it claims a bound of {row.bound:.10g}, but {found}"
    return None


def _against_decisions(row: Row, others: Sequence[Row]) -> Iterator[str]:
    """Yield a sentence for each proved decision that another run bettered from the same routes."""
    for number, ours in enumerate(row.claims):
        if not ours.proved or ours.outcome == Outcome.ABSORBED:
            continue
        for other in others:
            theirs = other.claims[number]
            if theirs.situation == ours.situation and (better := _better(theirs, ours, row)):
                claim = f"it claims a proof for event {number + 1} ({ours.outcome})"
                yield f"{claim}, but {_name(other)} {better} from the same routes"
                break


def _better(theirs: Claim, ours: Claim, row: Row) -> str | None:
    their_refusal, our_refusal = REFUSALS.get(theirs.outcome, 0), REFUSALS.get(ours.outcome, 0)
    if their_refusal or our_refusal:
        return "met the request" if their_refusal < our_refusal else None
    for their_priority, our_priority in zip(theirs.priority, ours.priority, strict=True):
        if _ahead(our_priority, their_priority):
            return None
        if _ahead(their_priority, our_priority):
            return "served more"
    most = theirs.score[1]
    return "found cheaper routes" if most is not None and _cheaper(most, ours.score[0], row) else None


def _ahead(priority: float, other: float) -> bool:
    return priority > other * (1 + 1e-9)


def _cheaper(cost: float, claimed: float, row: Row) -> bool:
    legs = 2 * ((row.served or 0) + row.events + 1)
    return cost < claimed * (1 - 1e-7) - ROUNDING * legs


def _name(row: Row) -> str:
    return f"{row.solver} (seed {row.seed})"
