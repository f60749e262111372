"""Paired tests between solvers, and between arithmetics. The statistics themselves are scipy's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from statistics import fmean, stdev
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from milkrun_core.study.compare.results import Difference, Ranking, Row

K = TypeVar("K")


class Contest(NamedTuple):
    """Which `among` the solvers or the arithmetics does better by `measure`, a column of the rows."""

    among: Literal["solver", "arithmetic"]
    measure: str


GAP = Contest("solver", "gap")
OUTCOMES = Contest("arithmetic", "cost"), Contest("arithmetic", "on_time")
Runs = dict[tuple[str, int], Row]
"""The rows of one solver and arithmetic, by instance and seed."""


def grouped(rows: Iterable[Row], key: Callable[[Row], K]) -> dict[K, list[Row]]:
    """Group the rows by a key, in order of appearance."""
    groups: dict[K, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def differences(rows: Sequence[Row], question: Contest = GAP) -> Iterator[Difference]:
    """Compare every two rivals. Holm's correction is over the pairs of one variant and one question."""
    for names, rivals in _contests(rows, question):
        found = []
        for first, second in combinations(rivals, 2):
            over, blocks, left_out = _blocks([rivals[first], rivals[second]], question.measure)
            if values := [ours - theirs for ours, theirs in blocks]:
                pair = {"first": first, "second": second, "over": over, "left_out": left_out}
                found.append(Difference(**names, **pair, **_paired(values)))
        corrected = iter(holm([each.p for each in found if each.p is not None]))
        for each in found:
            yield each if each.p is None else each.model_copy(update={"p_holm": next(corrected)})


def rankings(rows: Sequence[Row], question: Contest = GAP) -> Iterator[Ranking]:
    """Rank three or more rivals on each instance, and apply Friedman's test to the ranks."""
    for names, rivals in _contests(rows, question):
        over, blocks, _ = _blocks(list(rivals.values()), question.measure)
        if len(rivals) < 3 or len(blocks) < 2:
            continue
        from scipy import stats

        sign = -1 if question.measure == "on_time" else 1
        ranks = stats.rankdata([[sign * value for value in block] for block in blocks], axis=1).mean(axis=0)
        tied = all(len(set(block)) == 1 for block in blocks)
        statistic, p = (0, 1) if tied else stats.friedmanchisquare(*zip(*blocks, strict=True))
        ranked = dict(zip(rivals, ranks.tolist(), strict=True))
        yield Ranking(**names, over=over, blocks=len(blocks), ranks=ranked, statistic=statistic, p=p)


def _contests(rows: Sequence[Row], question: Contest) -> Iterator[tuple[dict[str, Any], dict[str, Runs]]]:
    """Yield what is held fixed, and the rows of each rival under it. Variants are never pooled."""
    fixed = "arithmetic" if question.among == "solver" else "solver"
    for (variant, name), group in grouped(rows, lambda row: (row.variant, getattr(row, fixed))).items():
        rivals = grouped(group, lambda row: str(getattr(row, question.among)))
        runs = {rival: {(row.instance, row.seed): row for row in own} for rival, own in rivals.items()}
        yield {"variant": variant, "measure": question.measure, fixed: name}, runs


def _blocks(rivals: Sequence[Runs], measure: str) -> tuple[Any, list[list[float]], int]:
    """Return what a block is, the rivals' values in each block, and how many runs were left out.

    A run counts only if every rival has the measure and serves as much. An instance's seeds are averaged,
    because they are no independent evidence about other instances. With one instance, a block is a seed.
    """
    keys = dict.fromkeys(key for runs in rivals for key in runs)
    complete: dict[str, list[list[float]]] = defaultdict(list)
    for key in keys:
        rows = [runs[key] for runs in rivals if key in runs and getattr(runs[key], measure) is not None]
        if len(rows) == len(rivals) and len({f"{row.priority or 0:.12g}" for row in rows}) == 1:
            complete[key[0]].append([getattr(row, measure) for row in rows])
    left_out = len(keys) - sum(map(len, complete.values()))
    if len(complete) == 1:
        return "seeds", next(iter(complete.values())), left_out
    return "instances", [list(map(fmean, zip(*seeds, strict=True))) for seeds in complete.values()], left_out


def _paired(values: Sequence[float]) -> dict[str, Any]:
    """Return the mean of some differences, its interval, Wilcoxon's p and the rank-biserial correlation."""
    figures = {"pairs": len(values), "mean": fmean(values), "interval": interval(values)}
    if len(values) < 2:
        return figures
    if not (unequal := [value for value in values if value]):
        return {**figures, "p": 1.0, "effect": 0.0}
    from scipy import stats

    ranks = stats.rankdata(np.abs(unequal))
    return {**figures, "p": stats.wilcoxon(values).pvalue, "effect": ranks @ np.sign(unequal) / ranks.sum()}


def holm(p_values: Sequence[float]) -> list[float]:
    """Return the p-values with Holm's (1979) step-down correction, in their own order."""
    corrected, highest = list(p_values), 0.0
    for done, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        corrected[index] = highest = min(1.0, max(highest, (len(p_values) - done) * p_values[index]))
    return corrected


def interval(values: Sequence[float]) -> tuple[float, float] | None:
    """Return Student's 95% confidence interval of the mean, or None for a single value."""
    if len(values) < 2:
        return None
    from scipy.special import stdtrit

    half = float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / len(values) ** 0.5
    return fmean(values) - half, fmean(values) + half
