"""Reads a log, fits ranges to its earlier part, checks them on its later part, and states the result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from milkrun_core.learning.check import checked, shortness, split
from milkrun_core.learning.curves import SLOT
from milkrun_core.learning.fit import LegModel, correlation, fit
from milkrun_core.learning.log import (
    CAUSES,
    DUPLICATE,
    MISSING,
    PAIR,
    PARKED_SECONDS,
    RAGGED,
    REVERSED,
    TOO_QUICK,
    UNPLANNED,
    Entries,
    Floats,
    Log,
)
from milkrun_core.learning.read import LogReader
from milkrun_core.learning.results import Check, Learning, Skipped, rounded
from milkrun_core.model.arguments import validated
from milkrun_core.model.chance import Chance, LengthFactor, OwnLeg
from milkrun_core.model.clock import DAY, SECONDS, Clock, figure
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.model.values import Amount, FileModel

FEWEST = 5
"""Nothing is fitted to fewer entries than this."""
FEWEST_OWN = 3
SHARES = (0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.995, 0.999)


class _Arguments(FileModel):
    coverage: Annotated[Amount, Field(ge=0.5, lt=1)]
    unit: Literal["s", "min", "h", "hhmm"] | None


def learn(
    log: str | PathLike[str] | Mission,
    *,
    instance: Instance | None = None,
    coverage: float = 0.9,
    test: str | PathLike[str] | Mission | None = None,
    unit: str | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
) -> Learning:
    """Learn ranges for travel and service times that hold the share `coverage` of real ones.

    The log is a sheet with a row for each leg or each stop, or a mission with `progress` events. The
    ranges are checked on `test`, or else on the last quarter of the log and then fitted to all of it.
    `instance` supplies the planned times that a log lacks. `unit` is that of bare numbers, where the
    log does not show it. `columns` names unusual headers, as in `{"actual": "Mins on road"}`. Any other
    filled column is among the result's `questions`, unless it is listed in `ignore`.
    """
    validated(_Arguments, coverage=coverage, unit=unit)
    reader = LogReader(instance, unit, columns or {}, ignore)
    whole = reader.read(log)
    legs = _in_order(whole.legs)
    if len(legs) < FEWEST:
        raise _too_few(whole, len(legs))
    by_time = not (whole.on_clock and instance and instance.cycle_start is None)
    fitted = partial(fit, coverage=coverage, by_time=by_time)
    model = trial = fitted(legs)
    notes, other = [*whole.notes], None if test is None else reader.read(test)
    if other is not None:
        earlier, later = legs, other.legs
        notes += [f"In {Path(other.file).name}, set aside {s.count:,}: {s.cause}." for s in _skipped(other)]
        if not len(later.usable):
            raise InputError("it has no usable leg to test on", other.file, remedy="Check its columns")
    else:
        earlier, later = split(legs) if len(legs) >= 4 * FEWEST else (legs, legs[:0])
        trial, later = fitted(earlier), later[np.argsort(later.row)]
    check, drifted = checked(trial, earlier, later.usable, coverage) if len(later) else (None, False)
    days = int(legs.day.max()) + 1 if np.isfinite(legs.began).all() and legs.began.max() > DAY else 0
    warnings = list(shortness(check, len(legs), days, coverage))
    if not by_time:
        notes.append("The instance has no cycle_start, so no factors by time of day are learnt.")
    if model.pace.at_departure and np.ptp(model.pace.factors):
        notes.append(
            "Its legs keep the factor of the hour at which they departed, and are checked so. In a plan, "
            "a leg changes pace on the way, so the rush affects departures a little sooner."
        )
    names, seconds = list(reader.places.names), SECONDS[reader.unit]
    spellings = {name.casefold(): name for name in names}
    for name in [name for name in names if spellings[name.casefold()] != name][:1]:
        notes.append(f"{name!r} and {spellings[name.casefold()]!r} are taken to be two places.")
    if whole.services and instance is None:
        notes.append("Its service times include any wait for a window. --into lets those be left out.")
    quantiles = np.quantile(model.scores, SHARES).clip(-50, 50).round(3)
    general = np.median(model.factors(np.full(len(legs), -1), legs.planned), axis=1)
    own = [*_own(model, seconds), *_other_days(model, whole.legs, seconds)]
    if reader.stand_in and not own:
        cause = (
            "nothing can be learnt, as it has no planned times, and no leg with both ends named stands out"
        )
        raise InputError(cause, whole.file, remedy="Add --into INSTANCE, or a column of planned times")
    questions = [*whole.questions, *_doubts(whole, legs, None if reader.stand_in else general)]
    notes.insert(0, _first_leg(legs, names, planned=not reader.stand_in))
    return Learning(
        name=Path(whole.file).name,
        time_unit=reader.unit,
        coverage=coverage,
        columns=whole.columns,
        rows=whole.rows,
        used=len(legs),
        days=days,
        skipped=_skipped(whole),
        factor=None if reader.stand_in else rounded(general[1]),
        spread=(rounded(general[0] / general[1]), rounded(general[2] / general[1])),
        by_length=() if reader.stand_in else _by_length(model, seconds),
        by_time=_by_time(model),
        legs=[OwnLeg(origin=names[a], to=names[b], time=time) for a, b, time in own],
        services=_services(whole, names, coverage, seconds),
        chance=Chance(
            draw="learnt",
            correlation=round(correlation(legs.day, model.scores), 3) if days > 1 else 0,
            quantiles=zip(SHARES, quantiles.tolist(), strict=True),
        ),
        check=check,
        too_short=bool(warnings),
        drifted=drifted or model.drifted,
        warnings=[*warnings, *_drift(model, check if drifted else None)],
        notes=notes,
        questions=questions,
        later_legs=partial(_later_legs, trial, later, names, seconds),
    )


def _too_few(log: Log, usable: int) -> InputError:
    """The refusal of a log with too few legs. It names the commonest cause if that is the true one."""
    worst = max(_skipped(log), key=lambda each: each.count, default=None)
    if worst is None or worst.count < FEWEST - usable:
        remedy = "Give a few hundred legs, from a week or more"
        return InputError(f"the log is too short: {usable} usable legs", log.file, remedy=remedy)
    read = ", ".join(f"{title!r} as {kind}" for kind, title in log.columns.items())
    cause = (
        f"only {usable} legs are usable, as {worst.count:,} rows like this one are set aside: {worst.cause}"
    )
    return InputError(
        cause, log.file, f"row {worst.rows[0]}", read and f"Check that it is right to read {read}"
    )


def _doubts(log: Log, legs: Entries, factors: Floats | None) -> Iterator[str]:
    """Questions on a result that a misread column would explain."""
    low, factor, high = (1, 1, 1) if factors is None else factors
    if not 0.1 < factor < 10:
        cause = f"its legs take {factor:.3g} times their planned times, which cannot be meant"
        raise InputError(
            cause, log.file, remedy="Check its columns, and give the unit of bare numbers with --unit"
        )
    if not 0.6 < factor < 3:
        yield f"Do its legs take {factor:.2f} times their planned times? If not, check its columns."
    if high > 5 * low:
        yield f"Do its legs take from {low:.2f} to {high:.2f} times their planned times?"
    if (hours := np.median(legs.actual) / 3600) > 6:
        yield f"Do its legs typically take {hours:.0f} hours? If not, give --unit."
    for each in _skipped(log):
        if each.count > log.rows / 4 and each.cause in (MISSING, REVERSED, DUPLICATE, RAGGED, TOO_QUICK):
            yield f"Is it right to set aside {each.count:,} rows, such as row {each.rows[0]} ({each.cause})?"


def _first_leg(legs: Entries, names: list[str], *, planned: bool) -> str:
    """The first leg as it was understood."""
    leg, parts = legs[np.argsort(legs.row)[:1]], []
    if leg.pair[0] >= 0:
        parts.append(f"{names[leg.origin[0]]} to {names[leg.destination[0]]}")
    if np.isfinite(leg.began[0]):
        parts.append(f"leaving at {Clock('s', 0).show(leg.began[0] % DAY)}")
    parts.append(f"{figure(leg.actual[0] / 60)} min")
    if planned:
        parts.append(f"against {figure(leg.planned[0] / 60)} planned")
    return f"Its first leg, in row {leg.row[0]}, is read as: {', '.join(parts)}."


def _other_days(model: LegModel, legs: Entries, seconds: int) -> Iterator[tuple[int, int, list[float]]]:
    """Ranges for legs that have no planned time, as those of another day's customers have not.

    Each is the leg's own median at the usual pace, with the spread that all legs of that length have.
    """
    legs = legs[(legs.cause == CAUSES.index(UNPLANNED)) & (legs.pair >= 0) & (legs.actual < PARKED_SECONDS)]
    legs = legs[np.argsort(legs.pair, kind="stable")]
    steady = legs.actual**2 / model.pace.stretch(legs.began, legs.actual)
    for pair, first, count in zip(*np.unique(legs.pair, return_index=True, return_counts=True), strict=True):
        if count >= FEWEST_OWN and pair not in model.pairs:
            typical = np.median(steady[first : first + count])
            factors = model.factors(np.array([-1]), np.array([typical]))[:, 0]
            yield (
                int(pair // PAIR),
                int(pair % PAIR),
                [rounded(t) for t in typical * factors / factors[1] / seconds],
            )


def _in_order(entries: Entries) -> Entries:
    """The usable entries in order of time, or as the log has them if its times have no dates."""
    usable = entries.usable
    return usable[np.argsort(usable.began, kind="stable")] if (usable.began > DAY).any() else usable


def _skipped(log: Log) -> list[Skipped]:
    parts = [part for part in (log.faults, log.legs, log.services) if part is not None]
    found = (np.unique(np.concatenate([p.row[p.cause == n] for p in parts])) for n in range(1, len(CAUSES)))
    causes = zip(CAUSES[1:], found, strict=True)
    return [Skipped(cause=cause, count=len(rows), rows=rows.tolist()) for cause, rows in causes if len(rows)]


def _drift(model: LegModel, check: Check | None) -> Iterator[str]:
    if check is not None:
        yield (
            f"The log has drifted: later legs took {check.bias:.2f} times what the earlier ones foretold, "
            f"and {check.held.rate:.0%} of them were inside their ranges. Learn again often."
        )
    if model.drifted:
        yield "Travel times drift from week to week, so the typical times are those of the latest days."


def _by_length(model: LegModel, seconds: int) -> list[LengthFactor]:
    knots = [curve.knots for curve in (model.curve, model.scatter) if len(curve.knots) > 1]
    planned = np.exp(np.unique(np.concatenate(knots or [model.curve.knots])))
    factors = zip(planned / seconds, model.factors(np.full(len(planned), -1), planned).T, strict=True)
    return [LengthFactor(time=rounded(time), factor=list(map(rounded, factor))) for time, factor in factors]


def _by_time(model: LegModel) -> dict[str, float]:
    factors = model.pace.factors
    steps = np.flatnonzero(np.diff(factors, prepend=0)) if np.ptp(factors) else ()
    return {Clock("s", 0).show(int(slot) * SLOT): factors[slot] for slot in steps}


def _own(model: LegModel, seconds: int, every: bool = False) -> Iterator[tuple[int, int, list[float]]]:
    """The two ends and the range of each leg that has one of its own, or of every leg in the log."""
    kept = model.own | (every & (model.driven > 0) & (model.pairs >= 0))
    pairs, planned = model.pairs[kept], np.exp(model.length[kept])
    for pair, time in zip(pairs.tolist(), (planned * model.factors(pairs, planned) / seconds).T, strict=True):
        yield pair // PAIR, pair % PAIR, list(map(rounded, time))


def _services(log: Log, names: list[str], coverage: float, seconds: int) -> dict[str, list[float]]:
    if log.services is None or len(services := _in_order(log.services)) < FEWEST:
        return {}
    model = fit(services, coverage, by_time=False)
    return {names[stop]: time for stop, _, time in _own(model, seconds, every=True)}


def _later_legs(model: LegModel, legs: Entries, names: list[str], seconds: int) -> Iterator[tuple[Any, ...]]:
    yield "from", "to", "departed", "planned", "actual", "low", "typical", "high", "row", "set_aside"
    times: Floats = np.vstack([legs.planned, legs.actual, model.ranges(legs)]).T / seconds
    cells = np.where(np.isfinite(times), times.round(4), np.array(None)).tolist()
    dated = abs(legs.began) < 1e11
    moments = np.datetime_as_string(np.where(dated, legs.began, 0).astype("datetime64[s]")).tolist()
    names = [*names, ""]
    columns = (legs.origin.tolist(), legs.destination.tolist(), legs.row.tolist(), legs.cause.tolist())
    for n, (a, b, row, cause) in enumerate(zip(*columns, strict=True)):
        departed = moments[n].replace("T", " ") if dated[n] else None
        yield names[a], names[b], departed, *cells[n], row, CAUSES[cause]
