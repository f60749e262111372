"""The mission: an instance, its plan, and the decisions taken since."""

from __future__ import annotations

from enum import StrEnum
from typing import Literal

from pydantic import ConfigDict, Field

from milkrun_core.model import notebook
from milkrun_core.model.chance import OnTime
from milkrun_core.model.instance import Event, Instance
from milkrun_core.model.values import Corners, FileModel, Place
from milkrun_core.model.values import optional as _optional

StopState = Literal["open", "presumed", "reported", "failed"]
RiskKind = Literal[
    "window",
    "due",
    "break",
    "shift",
    "max_duration",
    "max_driving",
    "promise",
    "lost",
    "failed",
    "stranded",
    "overdue",
]


class Record(FileModel):
    """A part of a mission. The file's `pass` and `return` are `passing` and `back` in Python."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)


class Stop(Record):
    """A service, a `reload` at a depot, the `drop` of a shipment, or a pass.

    `buffer` is the time to spare in the planned corner. Below zero the stop is `late`, and `within_grace`
    says that the customer allows that much. A reload's `load` is what the next trip leaves with.
    """

    id: str
    passing: bool = _optional(False, "pass")
    reload: bool = _optional(False)
    drop: bool = _optional(False)
    fetch_from: str | None = _optional()
    """The broken-down vehicle, standing at `place`, from which the customer's goods are fetched."""
    place: Place | None = _optional()
    window: tuple[float, float] | None = _optional()
    quantity: tuple[float, ...] | None = _optional()
    pickup: tuple[float, ...] | None = _optional()
    load: tuple[float, ...] | None = _optional()
    arrive: Corners
    wait: Corners
    start: Corners
    leave: Corners
    buffer: float | None = _optional()
    late: bool = _optional(False)
    within_grace: bool = _optional(False)
    waits_until: float | None = _optional()
    """Service starts no sooner than this, so as to keep a promise."""
    reported: float | None = _optional()
    """When the vehicle left here, if someone has reported that."""
    arrived: float | None = _optional()
    """When the vehicle got here, if the report said so."""
    failed: str | None = _optional()
    """Why the customer was not served. Such a stop is a pass, and is always `reported`."""
    presumed: bool = _optional(False)
    """Nobody has reported the stop, but it is taken as done because its time has passed."""

    @property
    def state(self) -> StopState:
        """What is known of the stop."""
        if self.failed is not None:
            return "failed"
        if self.reported is not None:
            return "reported"
        return "presumed" if self.presumed else "open"


class Rest(Record):
    """The vehicle's break of this `number`, taken on the leg to `stops[leg]`, or on the return."""

    number: int = Field(alias="break")
    leg: int
    start: Corners | None = _optional()


class Route(Record):
    """One vehicle's cycle. `buffer` and `late` are those of its return against the end of its shift."""

    vehicle: str
    depart: float
    load: tuple[float, ...] | None = _optional()
    stops: tuple[Stop, ...]
    back: Corners = Field(alias="return")
    layover: Corners
    cost: float | None = _optional()
    buffer: float | None = _optional()
    late: bool = _optional(False)
    broken_down: bool = _optional(False)
    breaks: tuple[Rest, ...] = _optional(())
    length: float | None = _optional()
    duration: float | None = _optional()
    """From the start of loading to the return, in the planned corner."""
    slack: float | None = _optional()
    """The least time to spare on a due time, a break's window or `max_duration`; `binds` names which."""
    binds: str | None = _optional()
    tracked: bool = _optional(False)
    """The vehicle is followed by its reports, so none of its stops is presumed served."""
    returned: float | None = _optional()
    """When the vehicle was back, if someone has reported that."""


class Unserved(Record):
    """A customer on the books whom the plan leaves out."""

    id: str
    reason: str
    skipped: bool = _optional(False)
    """It is left out because its `skip_cost` is less than serving it would cost."""


class Costs(Record):
    """The parts that a plan's cost is the sum of."""

    distance: float = 0
    hours: float = 0
    vehicles: float = 0
    lateness: float = 0
    skipped: float = 0
    balance: float = 0
    rules: float = _optional(0.0)
    """What the rules of plugins add."""


class Plan(Record):
    """Routes for one cycle. Inside a decision, `routes` holds only those that changed."""

    status: Literal["optimal", "feasible"]
    solver: str
    cost: float
    costs: Costs | None = _optional()
    bound: float | None = _optional()
    seconds: float
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]


class Outcome(StrEnum):
    """What became of an event."""

    ABSORBED = "absorbed"
    REROUTED = "rerouted"
    DEFERRED = "deferred"
    REJECTED = "rejected"
    DEGRADED = "degraded"


class Offer(Record):
    """A window that could be promised, and what the plan would then cost more."""

    window: tuple[float, float]
    vehicle: str
    extra_cost: float
    from_next_cycle: bool = _optional(False)


class Risk(Record):
    """One thing that is wrong with the day.

    A limit of the route is missed `by` so much, or a `promise` is. An accepted order is `lost`, its stop has
    `failed`, or what was collected is `stranded` on a broken-down vehicle. An `overdue` vehicle should have
    left the stop at `limit`, and has not said so.
    """

    kind: RiskKind
    vehicle: str | None = _optional()
    customer: str | None = _optional()
    stop: int | None = _optional()
    """The position in the vehicle's `stops`, counted from 0. The return comes after the last."""
    limit: float | None = _optional()
    """The time that should be kept, or for `max_duration` and `max_driving` the amount allowed."""
    by: float | None = _optional()
    """How far the limit is missed. It is below zero where service would start before a promised range."""
    reason: str | None = _optional()
    new: bool = _optional(False)
    """The decision has caused it, or made it worse."""


class Decision(Record):
    """The answer to one event: `current` for the rest of its cycle, `steady` for later ones."""

    event: Event
    cycle: int
    outcome: Outcome
    proved: bool
    lasting: bool | None = _optional()
    reason: str | None = None
    offer: Offer | None = _optional()
    warning: str | None = _optional()
    """Why the event may be a slip, such as a mistyped time."""
    no_effect: bool = _optional(False)
    """The event is a fact about vehicles that are off duty, so the mission stands as it did."""
    reported_late: bool = _optional(False)
    """The event is a fact dated before the mission's clock, and was decided at the clock's time."""
    clock: float | None = _optional()
    """The mission's clock after the decision, where that is not the event's `at`."""
    ring: tuple[str, ...] = _optional(())
    """The customers whom the event has made late, or later than they were, and all with a broken promise."""
    risks: tuple[Risk, ...] = _optional(())
    """Everything that is wrong with `current`. All is well only if this is empty."""
    presumed: tuple[str, ...] = _optional(())
    """The stops that nobody has reported, but which the answer takes as served."""
    taken_from: tuple[str, ...] = _optional(())
    """The vehicles that were to serve a stop which another has now reported."""
    unmet: tuple[str, ...] = _optional(())
    """The customers whose accepted requests no longer fit, now that a report has been retracted."""
    promised: dict[str, tuple[float, float]] | None = _optional()
    """The ranges that the event has recorded as told to customers."""
    again: bool = _optional(False)
    """The event is an earlier request, decided again because the decision before this one opened its stop."""
    edition: Literal[1, 2] = _optional(1)
    """Which reading of facts the decision was made by. Only missions of milkrun 1.1 and before have 1."""
    moved: tuple[str, ...] = ()
    seconds: float
    current: Plan
    steady: Plan


class Mission(Record):
    """What `plan`, `run` and `replan` give. It needs no other file."""

    format: Literal[1] = 1
    arithmetic: str = "ofn"
    instance: Instance
    plan: Plan
    decisions: tuple[Decision, ...] = ()
    on_time: OnTime | None = _optional()

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        return notebook.draw(self)

    def to_json(self) -> str:
        """The text of the mission file."""
        rest = self.model_dump_json(exclude={"instance"})
        return f'{rest[:-1]},"instance":{self.instance.model_dump_json(exclude_none=True)}}}'
