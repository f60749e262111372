"""The report of `compare`: who won, by how much, how fast, and every run with its failures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from milkrun_core.model.clock import figure
from milkrun_core.report.comparison import FAIR_BASELINE, p_value
from milkrun_core.report.html.cells import BLANK, number, trimmed
from milkrun_core.report.html.comparison.charts import (
    cost_chart,
    gap_chart,
    mean_gap_chart,
    profile_chart,
    trade_off_chart,
)
from milkrun_core.report.html.comparison.days import decision_tables, example
from milkrun_core.report.html.comparison.verdict import verdict
from milkrun_core.report.html.growth import width_chart
from milkrun_core.report.html.page import Block, Cell, Fold, Note, Page, Section, Table
from milkrun_core.report.study import percent
from milkrun_core.report.terminal import count
from milkrun_core.study.compare.results import Comparison, Difference, Ranking, Row
from milkrun_core.study.compare.significance import grouped

DRAWN = 12
"""The most problems that get a chart of their own."""


MEASURES = {
    "gap": ("gap", "in points: below zero, the first is cheaper", 1),
    "cost": ("cost", "on the runs in which both serve as much", 1),
    "on_time": ("share of stops on time", "in points", 100),
}
"""Each measure's name, the meaning of a difference in it, and the factor that it is shown with."""


def comparison_page(result: Comparison) -> Page:
    """Return the page of a comparison."""
    rows = result.rows
    solvers = list(dict.fromkeys(row.solver for row in rows))
    races = _charts(rows, solvers) if len(solvers) > 1 or not result.simulate else []
    instances, failed = {row.instance for row in rows}, sum(not row.solved for row in rows)
    figures = [
        (len(instances), "instances"),
        (len(solvers), "solvers"),
        (len(rows), "runs"),
        (failed, "failed"),
    ]
    budget = [f"{figure(result.time_limit)} s"] if result.time_limit else []
    budget += [count(result.iterations, "iteration")] if result.iterations else []
    setting = [f"Limit: {' or '.join(budget)}"] if budget else []
    setting += [*result.machines, ", ".join(f"{name} {version}" for name, version in result.versions.items())]
    return Page(
        "Comparison",
        result.name,
        verdict(result),
        [(f"{value:,}", name) for value, name in figures],
        [
            *(section for n, it in enumerate(result.examples, 1) for section in example(it, n, result)),
            Section("Decisions", decision_tables(rows)),
            Section("Outcomes", _outcomes(result)),
            Section("Solvers", _summary(result) + races),
            Section("Paired differences", _tests(result)),
            Section("Arithmetics", _arithmetics(result)),
            Section("Every run", [_runs(rows)] if rows else []),
        ],
        "".join(f"{part}. " for part in setting if part),
    )


def _merged(rows: Sequence[list[Cell]]) -> list[list[Cell]]:
    """Merge the rows that differ only in their last cell, the arithmetic. It is blank if all agree."""
    alike: dict[tuple[Cell, ...], list[str]] = {}
    for *cells, arithmetic in rows:
        alike.setdefault(tuple(cells), []).append(str(arithmetic))
    telling = len({tuple(names) for names in alike.values()}) > 1
    return [[*cells, ", ".join(names) * telling] for cells, names in alike.items()]


def _share(value: float | None) -> Cell:
    return BLANK if value is None else (percent(value), value)


def _outcomes(result: Comparison) -> list[Block]:
    judged = [entry for entry in result.summary if entry.on_time is not None]
    several = len({entry.solver for entry in judged}) > 1
    rows: list[list[Cell]] = [
        [
            *(it.variant, it.arithmetic, it.solver * several, number(it.cost)),
            *map(_share, (it.served, it.on_time, it.days_on_time)),
            *(number(it.lateness), _share(it.held), number(it.regret, "%")),
        ]
        for it in judged
    ]
    headers = ["Variant", "Arithmetic", "Solver", "Cost", "Served", "Stops on time", "Days on time"]
    caption = (
        f"Means over instances and seeds, with {count(result.simulate or 0, 'random day')} for each plan. "
        "Held is the share of arrivals within the arithmetic's own range."
    )
    table = trimmed([*headers, "Mean lateness", "Held", "Above hindsight"], rows, caption, [], "outcomes")
    if not judged:
        return []
    # Where every first plan is the file's own routes, the arithmetics have made no trade.
    planned = {row.variant for row in result.rows if not row.given}
    drawn = [entry for entry in judged if entry.variant in planned] or judged
    return [trade_off_chart("cost-and-on-time", "Cost against on-time rate", drawn), table]


def _summary(result: Comparison) -> list[Block]:
    headers = ["Variant", "Solver", "Mean gap", "Worst gap", "Scored", "Served", "Proofs", "Mean seconds"]
    headers += ["Peak MB", "Seconds a decision", "Decisions", "Failures", "Arithmetic"]
    rows = _merged(
        [
            [
                *(entry.variant, entry.solver),
                *(number(gap, "%") for gap in (entry.gap, entry.gap_max)),
                (f"{entry.scored} of {entry.runs}", entry.scored),
                _share(entry.served),
                *map(number, (entry.proofs, entry.seconds, entry.peak_mb and round(entry.peak_mb))),
                number(entry.decision_seconds),
                *map(_tally, (entry.outcomes, entry.failed)),
                entry.arithmetic,
            ]
            for entry in result.summary
        ]
    )
    caption = "A gap is the cost above the baseline: the reference, or else the best run on the same problem."
    caption += " Scored runs are those that have one."
    return [trimmed(headers, rows, caption, [bool(row[-2]) for row in rows], "solvers")] if rows else []


def _tally(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{n} {name}" for name, n in counts.items() if n)


def _charts(rows: Sequence[Row], solvers: Sequence[str]) -> list[Block]:
    """Draw the solvers' charts for each kind of problem apart. A solve that arithmetics share counts once."""
    kinds: dict[object, list[Row]] = {}
    for group in grouped(rows, lambda row: (row.variant, row.arithmetic)).values():
        if any(row.gap is not None for row in group):
            kinds.setdefault(tuple((row.instance, row.problem) for row in group), group)
    blocks: list[Block] = []
    costs: list[Block] = []
    for n, group in enumerate(list(kinds.values())[:DRAWN], 1):
        ending = f"-{n}" * (n > 1)
        about = f"{group[0].arithmetic} {group[0].variant}".strip() * (len(kinds) > 1)
        instances = grouped((row for row in group if row.gap is not None), lambda row: row.instance)
        wanted = [(gap_chart, "gaps", "Gap by solver")]
        if len(instances) > 1:
            wanted += [
                (mean_gap_chart, "gap-over-time", "Gap over time"),
                (profile_chart, "profile", "Profile"),
            ]
        charts = [
            draw(name + ending, title + f": {about}" * bool(about), group, solvers)
            for draw, name, title in wanted
        ]
        blocks += charts if n == 1 else [Fold(f"The same for {about}", charts)]
        for instance, runs in list(instances.items())[: DRAWN - len(costs)]:
            costs.append(
                cost_chart(f"cost-{len(costs) + 1}", instance + f", {about}" * bool(about), runs, solvers)
            )
    if len(costs) < 2:
        return blocks + costs
    which = "each problem" if len(costs) < DRAWN else f"the first {DRAWN} problems"
    return [*blocks, Fold(f"Cost over time on {which}", costs, open=len(costs) <= 4)]


def _tests(result: Comparison) -> list[Block]:
    """Return the tables of paired tests and of ranks, for each measure that has any."""
    blocks: list[Block] = []
    for measure, (name, meaning, scale) in MEASURES.items():
        pairs = [it for it in (*result.differences, *result.arithmetic_differences) if it.measure == measure]
        ranked = [it for it in result.rankings if it.measure == measure]
        fixed = "Arithmetic" if measure == "gap" else "Solver"
        blocks += [Note(f"By {name}:")] * bool(pairs)
        if rows := _merged([_pair(it, scale) for it in pairs]):
            headers = ["Variant", "First", "Second", "Difference", "95% interval", "Pairs", "Runs left out"]
            caption = (
                f"The first one's {name} less the second's, {meaning}. The interval is Student's. p is from "
                "Wilcoxon's signed-rank test, with Holm's correction within each variant, and the effect is "
                "the rank-biserial correlation."
            )
            blocks.append(trimmed([*headers, "Effect", "p", fixed], rows, caption, [], f"tests-{measure}"))
        if rows := _merged([_ranked(it) for it in ranked]):
            caption = f"Mean ranks by {name}, the best first, with Friedman's test of whether they differ."
            headers = ["Variant", "Mean ranks", "Over", "Chi-square", "p", fixed]
            blocks.append(trimmed(headers, rows, caption, [], f"ranks-{measure}"))
    return blocks


def _pair(it: Difference, scale: float) -> list[Cell]:
    span = [end * scale for end in it.interval or ()]
    return [
        *(it.variant, it.first, it.second, number(it.mean * scale)),
        (" to ".join(map(figure, span)), span[0]) if span else BLANK,
        *((count(it.pairs, it.over[:-1]), it.pairs), number(it.left_out or None), number(it.effect)),
        *(BLANK if it.p_holm is None else (p_value(it.p_holm), it.p_holm), it.arithmetic or it.solver),
    ]


def _ranked(it: Ranking) -> list[Cell]:
    ranks = ", ".join(
        f"{name} {rank:.2f}" for name, rank in sorted(it.ranks.items(), key=lambda pair: pair[1])
    )
    over = count(it.blocks, it.over[:-1]), it.blocks
    return [it.variant, ranks, over, number(it.statistic), (p_value(it.p), it.p), it.arithmetic or it.solver]


def _arithmetics(result: Comparison) -> list[Block]:
    measured = [row for row in result.rows if row.widths]
    if len({row.arithmetic for row in measured}) < 2 or (result.simulate and result.cycles == 1):
        return []
    first = measured[0]
    runs = grouped(measured, lambda row: (row.instance, row.variant, row.solver, row.seed))
    widths = {row.arithmetic: row.widths for row in next(iter(runs.values()))}
    rows: list[list[Cell]] = [
        [it.variant, it.arithmetic, it.solver, *map(number, (it.width_first, it.width_last, it.uncertified))]
        for it in result.summary
        if it.width_first is not None
    ]
    headers = ["Variant", "Arithmetic", "Solver", "Width, first cycle", f"Width, cycle {result.cycles}"]
    caption = "Mean widths of the widest return, in each instance's own time unit."
    return [
        width_chart(widths, "time units", f"The widest return: {first.instance}, {first.solver}"),
        trimmed([*headers, "Runs not certified"], rows, caption, [], "widths"),
        *[Note(FAIR_BASELINE)] * ("triangular" in widths),
    ]


def _runs(rows: Sequence[Row]) -> Table:
    several = len({row.arithmetic for row in rows}) > 1
    headers = [
        "Instance",
        "Variant",
        "Solver",
        "Arithmetic",
        "Seed",
        "Status",
        "Cost",
        "Gap",
        "Served",
        "Unserved",
    ]
    cells: list[list[Cell]] = [
        [
            *(
                row.instance,
                row.variant,
                row.solver,
                row.arithmetic if several else "",
                number(row.seed),
                row.status,
            ),
            *(number(row.cost), number(row.gap, "%")),
            *map(number, (row.served, row.unserved, row.seconds)),
            row.message + (f" (see {row.log})" if row.log and not row.solved else ""),
        ]
        for row in rows
    ]
    return trimmed(
        [*headers, "Seconds", "Message"],
        cells,
        "",
        [not row.solved or row.refuted > 0 for row in rows],
        "runs",
    )
