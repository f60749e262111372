"""The mission: an instance, its plan, and the decisions taken since."""

from __future__ import annotations

from enum import StrEnum
from typing import Any, Literal

from pydantic import ConfigDict, Field

from milkrun_core.model.instance import Event, Instance
from milkrun_core.model.values import Corners, FileModel, Place


def _optional(default: Any = None, alias: str | None = None) -> Any:
    """A field that the file leaves out while it has its default."""
    return Field(default, alias=alias, exclude_if=lambda value: value is default)


class Record(FileModel):
    """A part of a mission. The file's `pass` and `return` are `passing` and `back` in Python."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)


class Stop(Record):
    """A visit, or a pass. `buffer` is the time to spare in the planned corner; below zero it is `late`."""

    id: str
    passing: bool = _optional(False, "pass")
    place: Place | None = _optional()
    window: tuple[float, float] | None = _optional()
    quantity: tuple[float, ...] | None = _optional()
    arrive: Corners
    wait: Corners
    start: Corners
    leave: Corners
    buffer: float | None = _optional()
    late: bool = _optional(False)


class Route(Record):
    """One vehicle's cycle. `buffer` and `late` are those of its return against the end of its shift."""

    vehicle: str
    depart: float
    stops: tuple[Stop, ...]
    back: Corners = Field(alias="return")
    layover: Corners
    cost: float | None = _optional()
    buffer: float | None = _optional()
    late: bool = _optional(False)
    broken_down: bool = _optional(False)


class Unserved(Record):
    """A customer on the books whom the plan leaves out."""

    id: str
    reason: str


class Plan(Record):
    """Routes for one cycle. Inside a decision, `routes` holds only those that changed."""

    status: Literal["optimal", "feasible"]
    solver: str
    cost: float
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


class Decision(Record):
    """The answer to one event: `current` for the rest of its cycle, `steady` for later ones."""

    event: Event
    cycle: int
    outcome: Outcome
    proved: bool
    lasting: bool | None = _optional()
    reason: str | None = None
    offer: Offer | None = _optional()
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

    def to_json(self) -> str:
        """The text of the mission file."""
        rest = self.model_dump_json(exclude={"instance"})
        return f'{rest[:-1]},"instance":{self.instance.model_dump_json(exclude_none=True)}}}'
