"""Works out the gaps and the summaries of a comparison, from its rows alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import fmean, median, stdev
from typing import Any

from milkrun_core.model.mission import Outcome
from milkrun_core.study.compare.results import Row, Summary
from milkrun_core.study.compare.sharing import PLAIN
from milkrun_core.study.compare.significance import grouped

MEANS = ("gap", "seconds", "cost", "final_cost", "regret", "width_first", "width_last")
OUTCOMES = ("on_time", "days_on_time", "lateness", "held")
"""The columns that a summary gives the mean of, under the same name."""


def with_gaps(rows: Sequence[Row], references: Mapping[str, float]) -> list[Row]:
    """Give a gap to each run that serves as much as its baseline, since leaving customers out is cheap.

    A reference cost is that of serving everyone, at the times that `ofn` plans for.
    """
    rivals = grouped((row for row in rows if row.solved), lambda row: (row.instance, row.problem))
    best = {key: min(group, key=_rank) for key, group in rivals.items()}
    scored = []
    for row in rows:
        if row.cost is None:
            scored.append(row)
            continue
        if row.problem == PLAIN and row.instance in references:
            baseline, level = references[row.instance], row.unserved == (row.skipped or 0)
        else:
            leader = best[row.instance, row.problem]
            baseline, level = leader.cost or 0.0, _rank(row)[0] == _rank(leader)[0]
        gap = None
        if level and baseline:
            gap = round(100 * (row.cost - baseline) / baseline, 9) + 0.0
        elif level and not row.cost:
            gap = 0.0
        scored.append(row.model_copy(update={"baseline": baseline, "gap": gap}))
    return scored


def _rank(row: Row) -> tuple[float, float]:
    return -float(f"{row.priority or 0:.12g}"), row.cost or 0.0


def summarise(rows: Sequence[Row]) -> Iterator[Summary]:
    """Return a summary for each variant, solver and arithmetic, in order of appearance."""
    groups = grouped(rows, lambda row: (row.variant, row.solver, row.arithmetic))
    for (variant, solver, arithmetic), group in groups.items():
        solved = [row for row in group if row.solved]
        served, unserved = sum(_known(solved, "served")), sum(_known(solved, "unserved"))
        gaps = _known(solved, "gap")
        outcomes = {outcome.value: int(sum(_known(solved, outcome))) for outcome in Outcome}
        means: dict[str, Any] = {column: _over(fmean, _known(solved, column)) for column in MEANS + OUTCOMES}
        yield Summary(
            **means,
            variant=variant,
            solver=solver,
            arithmetic=arithmetic,
            runs=len(group),
            failed=dict(Counter(row.status for row in group if not row.solved)),
            scored=len(gaps),
            gap_sd=stdev(gaps) if len(gaps) > 1 else None,
            gap_max=_over(max, gaps),
            served=served / (served + unserved) if served + unserved else None,
            proofs=sum(row.status == "optimal" for row in solved),
            seconds_max=_over(max, _known(solved, "seconds")),
            overran=sum(map(_overran, solved)),
            peak_mb=_over(max, _known(solved, "peak_mb")),
            uncertified=len(_known(solved, "first_uncertified")),
            outcomes=outcomes if any(outcomes.values()) else {},
            proved=sum(row.proved for row in solved),
            moves=sum(row.moves for row in solved),
            decision_seconds=_over(median, _known(solved, "decision_seconds")),
        )


def _overran(row: Row) -> bool:
    limit = row.time_limit
    return limit is not None and (row.seconds or 0) > max(1.05 * limit, limit + 0.05)


def _known(rows: Sequence[Row], column: str) -> list[float]:
    return [value for row in rows if (value := getattr(row, column)) is not None]


def _over(statistic: Callable[[list[float]], float], values: list[float]) -> float | None:
    return statistic(values) if values else None
