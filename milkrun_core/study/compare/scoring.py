"""Gaps, summaries and paired differences, from the rows alone."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from statistics import fmean, median, stdev
from typing import TypeVar

from milkrun_core.model.mission import Outcome
from milkrun_core.study.compare.results import Difference, Row, Summary
from milkrun_core.study.compare.sharing import PLAIN

K = TypeVar("K")


def with_gaps(rows: Sequence[Row], references: Mapping[str, float]) -> list[Row]:
    """Give a gap to each run that serves as much as its baseline, since leaving customers out is cheap.

    A reference cost is that of serving everyone, at the times that `ofn` plans for.
    """
    rivals = _grouped((row for row in rows if row.solved), lambda row: (row.instance, row.problem))
    best = {key: min(group, key=_rank) for key, group in rivals.items()}
    scored = []
    for row in rows:
        if row.cost is None:
            scored.append(row)
            continue
        if row.problem == PLAIN and row.instance in references:
            baseline, level = references[row.instance], not row.unserved
        else:
            leader = best[row.instance, row.problem]
            baseline, level = leader.cost or 0.0, _rank(row)[0] == _rank(leader)[0]
        gap = 100 * (row.cost - baseline) / baseline if baseline else None if row.cost else 0.0
        gap = round(gap, 9) + 0.0 if level and gap is not None else None
        scored.append(row.model_copy(update={"baseline": baseline, "gap": gap}))
    return scored


def _rank(row: Row) -> tuple[float, float]:
    return -float(f"{row.priority or 0:.12g}"), row.cost or 0.0


def summarise(rows: Sequence[Row]) -> Iterator[Summary]:
    """Return a summary for each solver and arithmetic, in order of appearance."""
    for (solver, arithmetic), group in _grouped(rows, lambda row: (row.solver, row.arithmetic)).items():
        solved = [row for row in group if row.solved]
        served, unserved = sum(_known(solved, "served")), sum(_known(solved, "unserved"))
        gaps = _known(solved, "gap")
        outcomes = {outcome.value: int(sum(_known(solved, outcome))) for outcome in Outcome}
        yield Summary(
            solver=solver,
            arithmetic=arithmetic,
            runs=len(group),
            failed=dict(Counter(row.status for row in group if not row.solved)),
            scored=len(gaps),
            gap=_over(fmean, gaps),
            gap_sd=stdev(gaps) if len(gaps) > 1 else None,
            gap_max=_over(max, gaps),
            served=served / (served + unserved) if served + unserved else None,
            proofs=sum(row.status == "optimal" for row in solved),
            seconds=_over(fmean, _known(solved, "seconds")),
            seconds_max=_over(max, _known(solved, "seconds")),
            overran=sum(map(_overran, solved)),
            peak_mb=_over(max, _known(solved, "peak_mb")),
            width_first=_over(fmean, _known(solved, "width_first")),
            width_last=_over(fmean, _known(solved, "width_last")),
            uncertified=len(_known(solved, "first_uncertified")),
            outcomes=outcomes if any(outcomes.values()) else {},
            proved=sum(row.proved for row in solved),
            moves=sum(row.moves for row in solved),
            decision_seconds=_over(median, _known(solved, "decision_seconds")),
            final_cost=_over(fmean, _known(solved, "final_cost")),
        )


def _overran(row: Row) -> bool:
    limit = row.time_limit
    return limit is not None and (row.seconds or 0) > max(1.05 * limit, limit + 0.05)


def differences(rows: Sequence[Row]) -> Iterator[Difference]:
    """Compare every two solvers, on the runs where both have a gap.

    An instance's seeds are averaged first: they are not independent evidence about other instances.
    """
    for arithmetic, group in _grouped(rows, lambda row: row.arithmetic).items():
        gaps = {
            solver: {(row.instance, row.seed): row.gap for row in own}
            for solver, own in _grouped(group, lambda row: row.solver).items()
        }
        for first, second in combinations(gaps, 2):
            paired: dict[str, list[float]] = defaultdict(list)
            for (instance, seed), ours in gaps[first].items():
                theirs = gaps[second].get((instance, seed))
                if ours is not None and theirs is not None:
                    paired[instance].append(ours - theirs)
            if not paired:
                continue
            values = (
                [fmean(own) for own in paired.values()] if len(paired) > 1 else next(iter(paired.values()))
            )
            yield Difference(
                first=first,
                second=second,
                arithmetic=arithmetic,
                over="instances" if len(paired) > 1 else "seeds",
                pairs=len(values),
                left_out=len(gaps[first].keys() | gaps[second].keys()) - sum(map(len, paired.values())),
                mean=fmean(values),
                interval=interval(values),
            )


def interval(values: Sequence[float]) -> tuple[float, float] | None:
    """Return Student's 95% confidence interval of the mean, or None for a single value."""
    if len(values) < 2:
        return None
    from scipy.special import stdtrit

    half = float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / len(values) ** 0.5
    return fmean(values) - half, fmean(values) + half


def _grouped(rows: Iterable[Row], key: Callable[[Row], K]) -> dict[K, list[Row]]:
    groups: dict[K, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def _known(rows: Sequence[Row], column: str) -> list[float]:
    return [value for row in rows if (value := getattr(row, column)) is not None]


def _over(statistic: Callable[[list[float]], float], values: list[float]) -> float | None:
    return statistic(values) if values else None
