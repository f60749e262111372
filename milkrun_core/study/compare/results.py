"""What a comparison gives: its rows, a summary for each solver, and paired differences."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

from pydantic import Field

from milkrun_core.model import notebook
from milkrun_core.model.mission import Mission
from milkrun_core.model.values import FileModel

SOLVED = ("optimal", "feasible")
"""The statuses of a run that gave a verified mission."""


class Claim(NamedTuple):
    """A claim is what a run achieved in one decision. Runs with one `situation` faced the same problem."""

    situation: str
    outcome: str
    proved: bool
    priority: tuple[float, float]
    """The priority that is served of the orders accepted before, and of all orders."""
    score: tuple[float, float | None]
    """The least and the most that the cost with its move penalties can be. None stands for no limit."""


class Row(FileModel):
    """A row is one instance, solver, arithmetic and seed. Its figures are None if it gave no mission."""

    instance: str
    solver: str
    """The solver's label in the config."""
    arithmetic: str
    seed: int
    status: str
    """One of `SOLVED`, or unsupported, missing, timed_out, out_of_memory, crashed or invalid."""
    cost: float | None = None
    """Of the first plan, before any event."""
    gap: float | None = None
    """Per cent above `baseline`. None for a run that serves less than the baseline does."""
    served: int | None = None
    unserved: int | None = None
    seconds: float | None = None
    width_first: float | None = None
    width_last: float | None = None
    first_uncertified: int | None = None
    """The first cycle in which the arithmetic cannot show that every window is met."""
    baseline: float | None = None
    """The reference cost, or else that of the best run on the same problem."""
    bound: float | None = None
    priority: float | None = None
    """The total priority served."""
    vehicles: int | None = None
    time_limit: float | None = None
    given: bool = False
    """The first plan is the instance's `routes`, and the solver decided only the events."""
    peak_mb: float | None = None
    events: int = 0
    absorbed: int = 0
    rerouted: int = 0
    deferred: int = 0
    rejected: int = 0
    degraded: int = 0
    proved: int = 0
    """The decisions that were proved."""
    moves: int = 0
    decision_seconds: float | None = None
    """The median over the events."""
    decision_seconds_max: float | None = None
    final_cost: float | None = None
    """Of the `current` plan after the last event."""
    final_unserved: int | None = None
    skipped: int | None = None
    """Those of the unserved whom it is cheaper to skip."""
    refusals: int = 0
    """The requests that were deferred or rejected."""
    hindsight_cost: float | None = None
    """The cost of planning afresh for the customers who are served in the end, on their last terms."""
    regret: float | None = None
    """How many per cent `final_cost` is above `hindsight_cost`."""
    on_time: float | None = None
    """The share of the first plan's stops that were on time, over the simulated days."""
    days_on_time: float | None = None
    lateness: float | None = None
    """The mean time by which a stop missed its window."""
    held: float | None = None
    """The share of simulated arrivals that fell within the arithmetic's own range."""
    variant: str = ""
    """The instance's group and swept settings, in words."""
    settings: dict[str, Any] = Field(default_factory=dict)
    """The value of each swept key that applies to this row."""
    problem: str = ""
    """Rows with one value here solved the same problem, so that their costs compare."""
    message: str = ""
    mission: str = ""
    """The mission file, relative to the comparison's folder."""
    log: str = ""
    """The file with what the run printed, if it printed anything or failed."""
    widths: tuple[float, ...] = ()
    """For each cycle, the widest support of any vehicle's return."""
    trace: tuple[tuple[float, float], ...] = ()
    """(seconds, cost) of each better first plan that the solver reported, ending with its answer."""
    claims: tuple[Claim, ...] = ()
    """The run's decisions, which the store keeps so that other runs can refute them. A report has none."""
    refuted: int = 0
    """How many of the run's proofs and bounds another run has shown to be false. `message` says which."""

    @property
    def solved(self) -> bool:
        """Return whether the run gave a verified mission."""
        return self.status in SOLVED


class Summary(FileModel):
    """A summary covers all the rows of one solver and arithmetic."""

    solver: str
    arithmetic: str
    runs: int
    failed: dict[str, int]
    """The runs with no mission, by status. No figure below includes them."""
    scored: int
    """The runs that have a gap. The rest failed, or served less than the baseline."""
    gap: float | None
    gap_sd: float | None
    gap_max: float | None
    served: float | None
    """The share of customers served, from 0 to 1."""
    proofs: int
    seconds: float | None
    seconds_max: float | None
    overran: int = 0
    """The runs whose first plan took over 5%, and 0.05 s, more than their limit."""
    peak_mb: float | None
    width_first: float | None
    width_last: float | None
    uncertified: int
    """The runs that the arithmetic fails to certify in some cycle."""
    outcomes: dict[str, int]
    """The decisions, by outcome; empty without events."""
    proved: int = 0
    moves: int
    decision_seconds: float | None
    """The median over the runs of each run's median."""
    final_cost: float | None = None
    variant: str = ""
    cost: float | None = None
    on_time: float | None = None
    days_on_time: float | None = None
    lateness: float | None = None
    held: float | None = None
    regret: float | None = None


class Ranking(FileModel):
    """Friedman's test of whether some solvers, or some arithmetics, differ at all. Rank 1 is the best."""

    measure: str
    variant: str = ""
    arithmetic: str = ""
    solver: str = ""
    over: Literal["instances", "seeds"]
    blocks: int
    ranks: dict[str, float]
    """The mean rank of each rival."""
    statistic: float
    p: float


class Difference(FileModel):
    """A difference is the `measure` of `first` less that of `second`, averaged over pairs of runs.

    The two are solvers under one `arithmetic`, or else arithmetics under one `solver`.
    """

    first: str
    second: str
    arithmetic: str = ""
    solver: str = ""
    variant: str = ""
    measure: str = "gap"
    over: Literal["instances", "seeds"]
    """What a pair is: an instance, its seeds averaged; or a seed, where only one instance is left."""
    pairs: int
    left_out: int
    """The combinations of instance and seed in which either lacks the measure, or serves less."""
    mean: float
    interval: tuple[float, float] | None
    """Student's 95% confidence interval of the mean; None for a single pair."""
    p: float | None = None
    """The two-sided p-value of Wilcoxon's signed-rank test."""
    p_holm: float | None = None
    effect: float | None = None
    """The rank-biserial correlation: -1 if `first` is the lower in every pair, and 1 if it is the higher."""


class Comparison(FileModel):
    """A comparison holds every finished row of a config, in its order. Means are plain means over rows."""

    name: str
    time_limit: float | None = None
    iterations: int | None = None
    cycles: int = 10
    rows: tuple[Row, ...]
    pending: int = 0
    """The rows still to run, after an interruption."""
    summary: tuple[Summary, ...] = ()
    differences: tuple[Difference, ...] = ()
    """These compare the solvers' gaps."""
    arithmetic_differences: tuple[Difference, ...] = ()
    """These compare the arithmetics' costs and on-time rates, where days were simulated."""
    rankings: tuple[Ranking, ...] = ()
    simulate: int | None = None
    examples: tuple[Mission, ...] = ()
    """The first mission on each instance that the config asks to `show`."""
    versions: dict[str, str] = Field(default_factory=dict)
    """Of milkrun, and of the distributions behind the solvers and arithmetics."""
    machines: tuple[str, ...] = ()

    def to_json(self) -> str:
        """Return the text that `--json` prints."""
        return self.model_dump_json()

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        return notebook.draw(self)
