"""The arguments of `generate`, and the fixed traits of the world that it makes."""

from __future__ import annotations

from random import Random
from typing import Annotated, Literal

from pydantic import Field, field_validator

from milkrun_core.files import limits
from milkrun_core.model.values import Amount, FileModel, Id, optional

Kind = Literal["window", "relocate", "order", "demand", "cancel", "delay", "breakdown", "traffic"]
REQUESTS: tuple[Kind, ...] = ("window", "relocate", "order", "demand", "cancel")
Rule = Literal[
    "depots", "parking", "end", "open", "profile", "pickups", "shipments", "split", "trips", "release", "due",
    "skills", "vehicles", "max_duration", "max_distance", "max_driving", "max_stops", "breaks",
    "distance_cost", "time_cost", "grace", "skip_cost", "balance", "by_time", "slow_legs", "pickup_spread",
    "all",
]  # fmt: skip

SIDE = 60
"""Customers lie in a square that takes this many minutes to cross, with the depot in its middle."""
SERVICE = 10
LOADING = 15
LARGEST_DEMAND = 20


class Recipe(FileModel):
    """What to generate. The same recipe always gives the same instance; times are in minutes."""

    customers: Annotated[int, Field(ge=0, le=limits.CUSTOMERS, strict=True)]
    vehicles: Annotated[int, Field(ge=1, le=limits.VEHICLES, strict=True)] | None = None
    window: Annotated[Amount, Field(ge=SERVICE)] = 120
    spread: tuple[Amount, Amount] = (0.8, 1.2)
    events: Annotated[int, Field(ge=0, le=limits.EVENTS, strict=True)] = 0
    kinds: Annotated[tuple[Kind, ...], Field(min_length=1)] = REQUESTS
    cycles: Annotated[int, Field(ge=1, le=100_000, strict=True)] = 1
    routes: bool = False
    seed: Annotated[int, Field(ge=0, strict=True)] = 0
    name: Id | None = None
    rules: tuple[Rule, ...] = optional(())

    @field_validator("spread")
    @classmethod
    def _around_one(cls, spread: tuple[float, float]) -> tuple[float, float]:
        if not spread[0] <= 1 <= spread[1] <= 100:
            raise ValueError(f"{list(spread)} is no spread: give a factor up to 1, then one from 1 to 100")
        return spread

    def uses(self, rule: str) -> bool:
        """Whether the instance is to have this rule."""
        return rule in self.rules or "all" in self.rules

    @property
    def fleet(self) -> int:
        """The number of vehicles: by default one for every ten customers."""
        return self.vehicles or max(1, -(-self.customers // 10))

    @property
    def title(self) -> str:
        """The instance's name."""
        return self.name or f"n{self.customers}-k{self.fleet}-seed{self.seed}"


class Dice:
    """Draws built on `Random.random` alone, the one stream that Python keeps from version to version."""

    def __init__(self, seed: int) -> None:
        self.share = Random(seed).random

    def whole(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        return low + int(self.share() * (high - low + 1))

    def point(self) -> dict[str, float]:
        """A place in the square."""
        return {"x": round(self.share() * SIDE, 2), "y": round(self.share() * SIDE, 2)}

    def demand(self) -> int:
        """A quantity ordered."""
        return self.whole(1, LARGEST_DEMAND)
