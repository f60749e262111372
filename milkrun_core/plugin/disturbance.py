"""The disturbance interface: an event's fields, and what it changes. The core decides the rest."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal, Protocol

from milkrun_core.model.instance import Customer
from milkrun_core.model.values import Corners, FileModel, Id, Time


class Disturbance(FileModel):
    """An event's fields. Subclass `Request` or `Fact`; `name` is the `kind` that files give."""

    name: ClassVar[str]

    at: Time
    kind: str
    once: bool = False
    id: Id | None = None
    """Tells two events apart that are otherwise equal."""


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


class Fleet(Protocol):
    """What a fact can say about the vehicles, as of the event's moment and for this cycle only."""

    @property
    def vehicles(self) -> Sequence[str]:
        """The names of all vehicles."""

    def delay(self, vehicle: str, by: Corners) -> None:
        """The vehicle loses this much time in what it is doing."""

    def halt(self, vehicle: str, after: str | None = None) -> None:
        """The vehicle goes no further. `after` is the last customer that it served, if known."""

    def slow(self, factor: float, places: Sequence[str] | None = None) -> None:
        """Travel takes `factor` times the normal time: everywhere, or to and from `places`."""

    def locate(self, vehicle: str, customer: str) -> None:
        """The vehicle is leaving this customer, served, right now."""


class Fact(Disturbance):
    """Something has happened on the road. It cannot be refused, and touches this cycle only."""

    @abstractmethod
    def apply(self, fleet: Fleet) -> None:
        """Tell the fleet what happened."""
