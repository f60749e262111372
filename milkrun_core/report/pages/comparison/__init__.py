"""The outline of `compare`: who won, by how much, how fast, and every run with its failures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Mission
from milkrun_core.report.pages.comparison import tables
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
from milkrun_core.report.pages.outline import Block, Chart, Fold, Note, OnlyDrawn, Page, Section
from milkrun_core.report.tables import ResultTable
from milkrun_core.report.terminal import count
from milkrun_core.study.compare.results import Comparison, Row
from milkrun_core.study.compare.significance import grouped
from milkrun_core.study.growth import growth

DRAWN = 12
"""The most problems that get a chart of their own."""
MOST_TROUBLES = 12


def comparison_page(result: Comparison) -> Page:
    """Return the page of a comparison."""
    rows = result.rows
    solvers = list(dict.fromkeys(row.solver for row in rows))
    counts = {
        "instances": len({row.instance for row in rows}),
        "solvers": len(solvers),
        "runs": len(rows),
        "failed": sum(not row.solved for row in rows),
    }
    trade_offs = OnlyDrawn(lambda: islice(trade_off_charts(tables.judged(result)), DRAWN))
    sections = [
        Section("The runs", _remarks(result)),
        *(
            section
            for n, mission in enumerate(result.examples, 1)
            for section in _example(mission, n, result)
        ),
        Section("Decisions", [OnlyDrawn(lambda: [tables.decisions(result)]), tables.events(result)]),
        Section("Outcomes", [trade_offs, tables.outcomes(result)]),
        Section("Solvers", _race(result, solvers)),
        *(_tests(result, measure) for measure in tables.MEASURES),
        Section("Arithmetics", _widths(result)),
        Section("Every run", [OnlyDrawn(lambda: [tables.runs(result)])]),
    ]
    figures = [(f"{value:,}", name) for name, value in counts.items()]
    return Page("Comparison", result.name, verdict(result), figures, sections, _setting(result))


def _setting(result: Comparison) -> str:
    """Say with what limit, on what machines and with what versions the runs were made."""
    limits = []
    if result.time_limit:
        limits.append(f"{figure(result.time_limit)} s")
    if result.iterations:
        limits.append(count(result.iterations, "iteration"))
    facts = [*result.machines, ", ".join(f"{name} {version}" for name, version in result.versions.items())]
    if limits:
        facts.insert(0, f"Limit: {' or '.join(limits)}")
    return "".join(f"{fact}. " for fact in facts if fact)


def _remarks(result: Comparison) -> Iterator[Note]:
    """Yield the count of the runs, and then the overruns, the false claims and the failures."""
    rows = result.rows
    instances = len({row.instance for row in rows})
    failed = sum(not row.solved for row in rows)
    failures = f"{failed:,}" if failed else "none"
    pending = f", {result.pending:,} still to run" if result.pending else ""
    yield Note(f"{count(len(rows), 'run')} on {count(instances, 'instance')}, {failures} failed{pending}.")
    if given := len({row.instance for row in rows if row.given}):
        yield Note(f"On {count(given, 'instance')} the first plan is the file's routes, whatever the solver.")
    overruns = {f"{it.solver} {it.variant}".strip(): it.overran for it in result.summary if it.overran}
    for who, times in overruns.items():
        yield Note(f"{who} overran its time limit in {count(times, 'run')}.", "alert")
    troubles = [
        f"{row.solver} on {row.instance}, seed {row.seed}: {row.message}." for row in rows if row.refuted
    ]
    alike = grouped((row for row in rows if not row.solved), lambda row: (row.solver, row.status))
    for (solver, status), runs in alike.items():
        reason = runs[0].message.partition("\n")[0][:300]
        troubles.append(f"{solver}: {count(len(runs), 'run')} {status}, as on {runs[0].instance}: {reason}")
    for trouble in troubles[:MOST_TROUBLES]:
        yield Note(trouble, "alert")
    if len(troubles) > MOST_TROUBLES:
        yield Note(f"... and {len(troubles) - MOST_TROUBLES} more of these, in results.csv", "alert")


def _race(result: Comparison, solvers: Sequence[str]) -> list[Block]:
    """One solver whose plans are simulated serves to compare arithmetics, and races nobody."""
    if len(solvers) == 1 and result.simulate:
        return [OnlyDrawn(lambda: [tables.solvers(result)])]
    return [tables.solvers(result), OnlyDrawn(lambda: _charts(result.rows, solvers))]


def _tests(result: Comparison, measure: str) -> Section:
    """The tests between arithmetics are too many for a terminal, which prints only those between solvers."""
    title = f"Tests by {tables.MEASURES[measure][0]}"
    found = [tables.tests(result, measure), tables.ranks(result, measure)]
    if measure == "gap" or not found[0].rows:
        return Section(title, found)
    return Section(title, [OnlyDrawn(lambda: found, [Note("These tests are in --report and --paper.")])])


def _example(mission: Mission, number: int, result: Comparison) -> Iterator[Section]:
    """Yield a mission's own report, and that of its first plan's growth, as two sections."""

    def day() -> list[Block]:
        return _folded(mission_page(mission), f"example-{number}-")

    def grown() -> list[Block]:
        names = list(dict.fromkeys(row.arithmetic for row in result.rows if row.solved))
        first = mission.model_copy(update={"decisions": ()})
        page = growth_page(growth(first, cycles=result.cycles, arithmetics=names))
        return _folded(page, f"example-{number}-growth-")

    yield Section(f"{mission.instance.name}: the day", [OnlyDrawn(day)])
    yield Section(f"{mission.instance.name}: the growth of uncertainty", [OnlyDrawn(grown)])


def _folded(page: Page, prefix: str) -> list[Block]:
    """Return a page's answer and a fold for each section. The names of their files get the prefix."""

    def renamed(block: Block) -> Block:
        if isinstance(block, Fold):
            return replace(block, blocks=[renamed(each) for each in block.blocks])
        if isinstance(block, Chart | ResultTable):
            return replace(block, name=prefix + (block.name or "other"))
        return block

    filled = [section for section in page.drawn().sections if section.blocks]
    folds = [renamed(Fold(section.title, section.blocks, open=n < 2)) for n, section in enumerate(filled)]
    return [Note(page.answer), *folds]


def _charts(rows: Sequence[Row], solvers: Sequence[str]) -> list[Block]:
    """Draw the solvers' charts for each kind of problem apart. A solve that arithmetics share counts once."""
    kinds: dict[object, list[Row]] = {}
    for group in grouped(rows, lambda row: (row.variant, row.arithmetic)).values():
        if any(row.gap is not None for row in group):
            kinds.setdefault(tuple((row.instance, row.problem) for row in group), group)
    blocks: list[Block] = []
    costs: list[Block] = []
    for n, group in enumerate(list(kinds.values())[:DRAWN], 1):
        ending = f"-{n}" if n > 1 else ""
        about = f"{group[0].arithmetic} {group[0].variant}".strip() if len(kinds) > 1 else ""
        instances = grouped((row for row in group if row.gap is not None), lambda row: row.instance)
        wanted = [(gap_chart, "gaps", "Gap by solver")]
        if len(instances) > 1:
            wanted += [
                (mean_gap_chart, "gap-over-time", "Gap over time"),
                (profile_chart, "profile", "Profile"),
            ]
        charts = [
            draw(name + ending, f"{title}: {about}" if about else title, group, solvers)
            for draw, name, title in wanted
        ]
        blocks += charts if n == 1 else [Fold(f"The same for {about}", charts)]
        for instance, runs in list(instances.items())[: DRAWN - len(costs)]:
            title = f"{instance}, {about}" if about else str(instance)
            costs.append(cost_chart(f"cost-{len(costs) + 1}", title, runs, solvers))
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
    widths = {row.arithmetic: row.widths for row in run}
    return [OnlyDrawn(lambda: [width_chart(widths, "time units", title)]), table]
