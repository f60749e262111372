"""What is known about chance: ranges learnt from a log, how days are drawn, and how punctual a plan is."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from milkrun_core.model.values import Amount, Duration, FileModel, Fuzzy, Id, Number

Draw = Literal["triangular", "uniform", "low", "high", "learnt"]
Kind = Literal["crisp", "safe", "padded", "alpha"]
Share = Annotated[Amount, Field(gt=0, lt=1)]
MOST_QUANTILES = 1_000


class LengthFactor(FileModel):
    """A leg whose map time is `time` really takes `factor` times as long."""

    time: Annotated[Duration, Field(gt=0)]
    factor: Fuzzy


class OwnLeg(FileModel):
    """The time of one leg. Its ends are named by the id of a site, or by a place of the matrices."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    origin: Id = Field(alias="from")
    to: Id
    time: Fuzzy


class Chance(FileModel):
    """How the times of a simulated day are drawn from their ranges.

    Each of the `quantiles` is a share of draws and the score that they stay below. On a logarithmic
    scale, the score -1 is the low end of a range, 0 is its typical time and 1 is its high end.
    """

    draw: Draw = "triangular"
    correlation: Annotated[Amount, Field(le=1)] = 0
    tail: Annotated[Amount, Field(lt=1)] = 0
    overrun: Annotated[Amount, Field(ge=1, le=100)] = 2
    quantiles: tuple[tuple[Annotated[Amount, Field(le=1)], Annotated[Number, Field(ge=-50, le=50)]], ...] = ()

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.draw == "learnt" and len(self.quantiles) < 2:
            raise ValueError("the draw 'learnt' needs `quantiles`: run `milkrun learn` on a log to get them")
        if len(self.quantiles) > MOST_QUANTILES:
            raise ValueError(f"there are more `quantiles` than the limit of {MOST_QUANTILES:,}")
        if any(a[0] >= b[0] or a[1] > b[1] for a, b in pairwise(self.quantiles)):
            raise ValueError("the `quantiles` are out of order: give rising pairs of [share, score]")
        return self


class Rate(FileModel):
    """A share from 0 to 1, with its 95% confidence interval."""

    rate: float
    low: float
    high: float


class StopRate(FileModel):
    """How often a stop is on time. `stop` is None for the vehicle's return."""

    vehicle: str
    stop: str | None
    on_time: Rate


class Alternative(FileModel):
    """A plan to compare with, and the on-time rate of its weakest stop.

    The `crisp` plan is made for typical times, the `safe` one for the slowest, and a `padded` one for
    typical times that are longer by the share `setting`. For an `alpha` plan, `setting` is its alpha.
    """

    kind: Kind
    setting: float
    cost: float
    unserved: int
    on_time: Rate


class OnTime(FileModel):
    """How a plan made for the on-time rate `target` fared on `days` days that played no part in choosing it.

    `rate` is that of the weakest stop or return, which comes first in `weakest`.
    """

    target: float
    met: bool
    days: int
    rate: Rate
    weakest: tuple[StopRate, ...]
    alternatives: tuple[Alternative, ...]
