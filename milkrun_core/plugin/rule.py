"""The interface of a routing rule that a plugin adds: its own keys, and a check or a price for a route."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple

from milkrun_core.model.values import FileModel


class Keys(FileModel):
    """Subclass it to declare the keys that a rule adds to customers or to vehicles. Give each a default."""


@dataclass(frozen=True, kw_only=True)
class RuleStop:
    """One stop as a rule sees it. Its times are those of the planned corner."""

    id: str
    kind: Literal["serve", "collect", "drop", "reload", "pass"]
    """`collect` and `drop` are the two ends of a shipment."""
    keys: Any
    """The customer's values of the rule's `customer_keys`. A reload and a pass have the defaults."""
    quantity: tuple[float, ...]
    pickup: tuple[float, ...]
    trip_departs: float
    """When the trip that makes this stop sets off."""
    arrive: float
    start: float
    leave: float


@dataclass(frozen=True, kw_only=True)
class RuleRoute:
    """One vehicle's whole route as a rule sees it, with any stops that lie in the past."""

    vehicle: str
    keys: Any
    """The vehicle's values of the rule's `vehicle_keys`."""
    depart: float
    stops: tuple[RuleStop, ...]
    back: float
    length: float
    show: Callable[[float], str]
    """Words a moment as the instance does, such as `08:30`."""
    span: Callable[[float], str]
    """Words a duration with its unit, such as `45 min`."""


class Objection(NamedTuple):
    """Why a route is not allowed. `words` is a clause with its figures, which users read as the reason."""

    words: str
    customer: str | None = None
    """The customer whose stop is at fault, if one is."""
    by: float = 1.0
    """How far the route is from keeping the rule, in any unit of the rule's own."""


class Rule:
    """Subclass it, and define `check`, `price` or both. The docstring's first line describes it.

    A rule is asked about each route whose vehicle, or one of whose customers, has one of its keys.
    """

    name: ClassVar[str]
    customer_keys: ClassVar[type[Keys]] = Keys
    vehicle_keys: ClassVar[type[Keys]] = Keys

    def check(self, route: RuleRoute) -> Iterable[Objection]:
        """Give each way in which the route breaks the rule."""
        return ()

    def price(self, route: RuleRoute) -> float:
        """Return what the rule adds to the route's cost, which must be 0 or more."""
        return 0.0
