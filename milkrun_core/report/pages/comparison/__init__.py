"""The report of `compare`: who won, by how much, how fast, and every run with its failures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Mission
from milkrun_core.report.pages.comparison.charts import (
    cost_chart,
    gap_chart,
    mean_gap_chart,
    profile_chart,
    trade_off_charts,
)
from milkrun_core.report.pages.comparison.verdict import verdict
from milkrun_core.report.pages.growth import growth_page, width_chart
from milkrun_core.report.pages.mission import mission_page
from milkrun_core.report.pages.outline import Block, Chart, Fold, Note, Page, Section
from milkrun_core.report.studies import compare as tables
from milkrun_core.report.study import Listing
from milkrun_core.report.terminal import count
from milkrun_core.study.compare.results import Comparison, Row
from milkrun_core.study.compare.significance import grouped
from milkrun_core.study.growth import growth

DRAWN = 12
"""The most problems that get a chart of their own."""


def comparison_page(result: Comparison) -> Page:
    """Return the page of a comparison."""
    rows = result.rows
    solvers = list(dict.fromkeys(row.solver for row in rows))
    races = _charts(rows, solvers) if len(solvers) > 1 or not result.simulate else []
    figures = {"instances": len({row.instance for row in rows}), "solvers": len(solvers), "runs": len(rows)}
    figures["failed"] = sum(not row.solved for row in rows)
    budget = [f"{figure(result.time_limit)} s"] if result.time_limit else []
    budget += [count(result.iterations, "iteration")] if result.iterations else []
    setting = [f"Limit: {' or '.join(budget)}"] if budget else []
    setting += [*result.machines, ", ".join(f"{name} {version}" for name, version in result.versions.items())]
    sections = [
        *(section for n, it in enumerate(result.examples, 1) for section in _example(it, n, result)),
        Section("Decisions", [tables.decisions(result), tables.events(result)]),
        Section(
            "Outcomes", [*islice(trade_off_charts(tables.judged(result)), DRAWN), tables.outcomes(result)]
        ),
        Section("Solvers", [tables.solvers(result), *races]),
        *(
            Section(f"Tests by {name}", [tables.tests(result, measure), tables.ranks(result, measure)])
            for measure, (name, _, _) in tables.MEASURES.items()
        ),
        Section("Arithmetics", _widths(result)),
        Section("Every run", [tables.runs(result)]),
    ]
    shown = [(f"{value:,}", name) for name, value in figures.items()]
    return Page(
        "Comparison",
        result.name,
        verdict(result),
        shown,
        sections,
        "".join(f"{it}. " for it in setting if it),
    )


def _example(mission: Mission, number: int, result: Comparison) -> Iterator[Section]:
    """Yield a mission's own report, and that of its first plan's growth, as two sections."""

    def renamed(block: Block, prefix: str) -> Block:
        if isinstance(block, Fold):
            return replace(block, blocks=[renamed(each, prefix) for each in block.blocks])
        return (
            replace(block, name=prefix + (block.name or "other"))
            if isinstance(block, Chart | Listing)
            else block
        )

    names = list(dict.fromkeys(row.arithmetic for row in result.rows if row.solved))
    grown = growth(mission.model_copy(update={"decisions": ()}), cycles=result.cycles, arithmetics=names)
    for title, page, prefix in (
        ("the day", mission_page(mission), f"example-{number}-"),
        ("the growth of uncertainty", growth_page(grown), f"example-{number}-growth-"),
    ):
        filled = [section for section in page.sections if section.blocks]
        folds = (renamed(Fold(it.title, it.blocks, open=n < 2), prefix) for n, it in enumerate(filled))
        yield Section(f"{mission.instance.name}: {title}", [Note(page.answer), *folds])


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


def _widths(result: Comparison) -> list[Block]:
    if not (table := tables.widths(result)).rows:
        return []
    measured = (row for row in result.rows if row.widths)
    run = next(
        iter(grouped(measured, lambda row: (row.instance, row.variant, row.solver, row.seed)).values())
    )
    title = f"The widest return: {run[0].instance}, {run[0].solver}"
    return [width_chart({row.arithmetic: row.widths for row in run}, "time units", title), table]
