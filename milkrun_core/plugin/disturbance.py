"""The disturbance interface: an event's fields, and what it changes. The core decides the rest."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal, NamedTuple, Protocol

from milkrun_core.model.instance import Customer, Vehicle
from milkrun_core.model.values import Corners, FileModel, Id, Time


class Disturbance(FileModel):
    """An event's fields. Subclass `Request` or `Fact`; `name` is the `kind` that files give."""

    name: ClassVar[str]

    at: Time
    kind: str
    once: bool = False
    id: Id | None = None
    """Tells two events apart that are otherwise equal."""


class Placement(NamedTuple):
    """Where the dispatcher wants a customer served."""

    vehicle: str | None = None
    """None stands for the vehicle that serves the customer now."""
    position: int | None = None
    """1 is the first stop of the route. None stands for the cheapest place that works."""
    pinned: bool = True
    """False leaves the customer where it is, and frees it for any vehicle."""


class Request(Disturbance):
    """A customer asks for other terms. It lasts from then on, unless it is `once`."""

    when_refused: ClassVar[Literal["on_reject", "keep", "drop"]] = "on_reject"
    """Whether the customer keeps the old terms or is left out; by default as the instance says."""

    @abstractmethod
    def subject(self) -> str:
        """The id of the customer concerned."""

    @abstractmethod
    def apply(self, customer: Customer | None) -> Customer | None:
        """The customer on the new terms. None, given or returned, is a customer not on the books."""

    def placement(self) -> Placement | None:
        """Where the customer must be served, if the request overrules the planner. Its terms then stay."""
        return None


class Fleet(Protocol):
    """What a fact can say about the vehicles, as of the event's moment and for this cycle only."""

    @property
    def vehicles(self) -> Sequence[str]:
        """The names of all vehicles."""

    def delay(
        self,
        vehicle: str,
        by: Corners,
        *,
        before: str | None = None,
        drop: bool = False,
        visit: int | None = None,
    ) -> None:
        """The vehicle loses this much time. `before` is its first stop that is not done, if known."""

    def halt(
        self, vehicle: str, after: str | None = None, *, drop: bool = False, visit: int | None = None
    ) -> None:
        """The vehicle goes no further. `after` is the last customer that it served, if known."""

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        """Travel takes `factor` times the normal time: everywhere, or to and from `places`."""

    def locate(
        self,
        vehicle: str,
        customer: str,
        *,
        drop: bool = False,
        visit: int | None = None,
        arrived: float | None = None,
    ) -> None:
        """The vehicle is leaving this customer, served, right now.

        A depot's id stands for a reload there or for the return, and `drop` for the far end of a shipment.
        `visit` counts from 1 among the vehicle's calls at that id, and is by default the first not reported.
        """

    def fail(
        self,
        vehicle: str,
        customer: str,
        reason: str,
        *,
        drop: bool = False,
        visit: int | None = None,
        retry: tuple[float, float] | None = None,
    ) -> None:
        """The vehicle is leaving this customer unserved. `retry` is a window in which to try again."""

    def track(self, vehicle: str) -> None:
        """From now on, a stop of the vehicle counts as served only once it is reported."""

    def promise(self, customers: Sequence[str] | None = None, *, step: float | None = None) -> None:
        """These customers, or all, have been told their times, rounded outwards to `step` minutes."""

    def retract(self, event: str) -> None:
        """The earlier fact with this id was a mistake."""

    def add(self, vehicle: Vehicle) -> None:
        """A spare vehicle joins the fleet."""

    def close(self, places: Sequence[str], until: float) -> None:
        """No vehicle can set off from one of `places` to another before `until`, a time of the cycle."""


class Fact(Disturbance):
    """Something has happened on the road. It cannot be refused, and touches this cycle only."""

    @abstractmethod
    def apply(self, fleet: Fleet) -> None:
        """Tell the fleet what happened."""
