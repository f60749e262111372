"""The types of a plan's view: the mission's own records, with all that they refer to filled in."""

from __future__ import annotations

from typing import Literal

from pydantic import Field, computed_field

from milkrun_core.model.clock import Clock
from milkrun_core.model.instance import Instance, Position
from milkrun_core.model.mission import Record, Rest, Risk, RiskKind, Route, Stop, StopState, Unserved
from milkrun_core.model.values import Corners, optional

Load = tuple[float, ...]
Pair = tuple[float, float]
Role = Literal["", "far end", "fetch"]


class SiteView(Record):
    """Somewhere that a vehicle goes. Its `name` is fit to show, and is the id where it has no other."""

    id: str
    name: str
    point: Pair | None = None
    """Latitude and longitude, or x and y. With matrices it may be that of another site at the same place."""
    address: str | None = optional()
    phone: str | None = optional()
    note: str | None = optional()
    site: Position | None = Field(None, exclude=True)
    """The position as the instance or an event gave it."""


class StopView(Stop, SiteView):
    """A stop. A report names it by its vehicle, `id`, `drop` and `visit`."""

    role: Role = ""
    """A shipment has a far end, and goods are fetched from a broken-down vehicle. Else it is empty."""
    visit: int = 1
    """Which of this vehicle's calls at the id it is, counted from 1. Drops are counted by themselves."""
    windows: tuple[Pair, ...] = optional(())
    """All the windows that the customer has named. `window` is the one that is planned."""
    release: float | None = optional()
    due: float | None = optional()
    """When what is collected here must be at a depot. At a reload, when the trip before must be in."""
    promised: Pair | None = optional()
    likely: Pair | None = optional()
    """Where the plan has an on-time rate, the range in which service starts at that rate."""
    aboard: Load = ()
    """The goods aboard on leaving."""
    pinned: bool = False
    risks: tuple[RiskKind, ...] = optional(())

    @computed_field  # type: ignore[prop-decorator]
    @property
    def state(self) -> StopState:
        """What is known of the stop."""
        return super().state

    @property
    def serves(self) -> bool:
        """Whether a customer is served here."""
        return not (self.passing or self.reload)


class TakenBreak(Rest):
    """A driver's break on the leg that leads to `stops[leg]`, or on the return."""

    start: Corners
    duration: float
    window: Pair
    late: bool = optional(False)
    """It can begin after its window."""


class RouteView(Route):
    """A route. It has no `end` if it is `open`, or after a breakdown."""

    stops: tuple[StopView, ...]
    breaks: tuple[TakenBreak, ...] = ()
    start: SiteView
    end: SiteView | None
    end_visit: int = 1
    """The `visit` by which a report names the return, as the vehicle may also reload there."""
    open: bool = optional(False)
    capacity: Load | None = optional()
    aboard: Load = ()
    """The goods aboard on leaving the start."""
    loading: float | None = optional()
    """When loading begins, if it takes time."""
    due: float | None = optional()
    """When the last trip must be in, for the sake of what it has collected."""
    hours: float | None = optional()
    """The `duration` in hours."""
    done: int = 0
    """The number of stops up to the last that is reported. Earlier ones may still be open."""
    risks: tuple[RiskKind, ...] = optional(())
    """What is wrong with the return, or with the route as a whole."""

    def steps(self) -> list[StopView | TakenBreak]:
        """Return the stops and the breaks in the order in which they come."""
        steps: list[StopView | TakenBreak] = list(self.stops)
        for rest in reversed(self.breaks):
            steps.insert(rest.leg, rest)
        return steps

    def loads(self) -> list[Load]:
        """Return the goods aboard on each leg, the return included."""
        return [self.aboard, *(stop.aboard for stop in self.stops)]


class UnservedView(Unserved, SiteView):
    """A customer on the books whom the plan leaves out, with the terms that could not be met."""

    windows: tuple[Pair, ...] = optional(())
    release: float | None = optional()
    due: float | None = optional()
    quantity: Load = optional(())
    pickup: Load = optional(())
    promised: Pair | None = optional()
    risks: tuple[RiskKind, ...] = optional(())


class RiskView(Risk):
    """A risk, with the `name` of its customer, and as a whole sentence in names and clock times."""

    name: str | None = optional()
    phone: str | None = optional()
    words: str


class PlanView(Record):
    """A cycle's whole plan at the local time `now`. All is well only if `risks` is empty."""

    cycle: int
    now: float
    cost: float
    bases: tuple[SiteView, ...]
    """The depots, and the further points that the instance names."""
    routes: tuple[RouteView, ...]
    unserved: tuple[UnservedView, ...]
    risks: tuple[RiskView, ...]
    instance: Instance = Field(exclude=True)
    customers: tuple[str, ...] = Field(exclude=True)
    """The ids on the books, in their order."""

    def route(self, vehicle: str) -> RouteView | None:
        """Return a vehicle's route, if it has one."""
        return next((route for route in self.routes if route.vehicle == vehicle), None)

    @property
    def clock(self) -> Clock:
        """What shows the plan's times."""
        return self.instance.clock
