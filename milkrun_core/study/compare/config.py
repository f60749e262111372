"""The comparison config as a file."""

from __future__ import annotations

import json
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from milkrun_core.model.values import Amount, FileModel, Id, Positive
from milkrun_core.study.generate import Recipe

Count = Annotated[int, Field(ge=1, le=10**12, strict=True)]
Seed = Annotated[int, Field(ge=0, lt=2**31, strict=True)]


def _under(key: str, model: type[FileModel]) -> BeforeValidator:
    """Let a bare text stand for `{key: text}`."""
    return BeforeValidator(
        lambda value: {key: value} if isinstance(value, str) else value, json_schema_input_type=str | model
    )


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _with_options(value: Any) -> Any:
    """Let `{name: padded, percent: 30}` stand for `padded:percent=30`."""
    if not isinstance(value, dict) or "name" not in value:
        return value
    options = ",".join(f"{key}={json.dumps(each)}" for key, each in value.items() if key != "name")
    return f"{value['name']}:{options}" if options else value["name"]


Named = Annotated[Id, BeforeValidator(_with_options, json_schema_input_type=str | dict[str, Any])]


class Source(FileModel):
    """A source of instances is a `file` or a pattern, relative to the config, or a recipe to `generate`."""

    file: Id | None = None
    generate: Recipe | None = None
    count: Annotated[Count, Field(le=10_000)] | None = None
    """How many instances to generate, with seeds that count up from the recipe's."""
    group: Id | None = None
    """A name for these instances, which are then summed up apart from the others."""
    show: bool = False
    """Whether the report draws the first run on each of these instances in full."""
    alpha: Annotated[Amount, Field(le=1)] | None = None
    vehicles: Count | None = None
    spread: tuple[Amount, Amount] | None = None
    rounding: str | None = None


class Entrant(FileModel):
    """An entrant is a solver with its limits. Its own options stand under `options`, or beside these keys."""

    model_config = ConfigDict(extra="allow")

    name: Id
    label: Id | None = None
    options: dict[str, Any] = Field(default_factory=dict)
    threads: Count | None = None
    time_limit: Positive | None = None
    iterations: Count | None = None

    @property
    def title(self) -> str:
        """Return the name that its rows carry."""
        return self.label or self.name

    @property
    def all_options(self) -> dict[str, Any]:
        """Return the solver's options, wherever they were written."""
        return {**(self.model_extra or {}), **self.options}


class CompareConfig(FileModel):
    """A config names the instances, solvers, arithmetics and seeds, and says what each run may spend."""

    format: Literal[1] = 1
    name: Id | None = None
    instances: Annotated[tuple[Annotated[Source, _under("file", Source)], ...], Field(min_length=1)]
    reference: Annotated[
        tuple[Id, ...], BeforeValidator(_listed, json_schema_input_type=str | list[str])
    ] = ()
    """CSV files of best-known costs, with the columns `instance` and `cost`."""
    solvers: Annotated[tuple[Annotated[Entrant, _under("name", Entrant)], ...], Field(min_length=1)] = Field(
        default_factory=lambda: (Entrant(name="auto"),)
    )
    arithmetics: Annotated[tuple[Named, ...], Field(min_length=1)] = ("ofn",)
    sweep: dict[str, Annotated[tuple[Any, ...], Field(min_length=1)]] = Field(default_factory=dict)
    """The values to try for keys of the instances, and options of the generator, solvers or arithmetics."""
    simulate: Annotated[Count, Field(le=10_000_000)] | None = None
    """The number of random days on which each run's first plan is judged."""
    cycles: Annotated[Count, Field(le=10_000)] = 10
    seeds: Annotated[tuple[Seed, ...], Field(min_length=1)] = (0,)
    time_limit: Positive | None = None
    decision_limit: Positive | None = None
    """Seconds for each event, where that is not `time_limit`."""
    iterations: Count | None = None
    threads: Count = 1
    memory_mb: Positive | None = None
    grace: Amount | None = None
    """Seconds past its limit after which a solver is killed. By default the limit again, and five more."""
    patience: Positive = 300
    """Seconds after which any step with no limit is killed: compiling, or a search by iterations."""
    missions: bool = True
    """Whether to keep each run's mission."""
