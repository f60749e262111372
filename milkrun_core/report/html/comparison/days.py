"""The parts of a comparison's report that show single days: worked examples, and decisions by instance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from milkrun_core.model.mission import Mission, Outcome
from milkrun_core.report.html.cells import number, trimmed
from milkrun_core.report.html.growth import growth_page
from milkrun_core.report.html.mission import mission_page
from milkrun_core.report.html.page import Block, Cell, Chart, Fold, Note, Page, Section, Table
from milkrun_core.study.compare.results import Comparison, Row
from milkrun_core.study.growth import growth


def example(mission: Mission, number: int, result: Comparison) -> list[Section]:
    """Return a mission's own report, and that of its first plan's growth, as two sections."""
    names = list(dict.fromkeys(row.arithmetic for row in result.rows if row.solved))
    grown = growth(mission.model_copy(update={"decisions": ()}), cycles=result.cycles, arithmetics=names)
    name = mission.instance.name
    return [
        _nested(f"{name}: the day", mission_page(mission), f"example-{number}-"),
        _nested(f"{name}: the growth of uncertainty", growth_page(grown), f"example-{number}-growth-"),
    ]


def _nested(title: str, page: Page, prefix: str) -> Section:
    def renamed(block: Block) -> Block:
        if isinstance(block, Fold):
            return replace(block, blocks=[renamed(each) for each in block.blocks])
        named = isinstance(block, Chart | Table) and block.name
        return replace(block, name=prefix + named) if isinstance(block, Chart | Table) and named else block

    filled = [section for section in page.sections if section.blocks]
    folds = (renamed(Fold(it.title, it.blocks, open=n < 2)) for n, it in enumerate(filled))
    return Section(title, [Note(page.answer), *folds])


def decision_tables(rows: Sequence[Row]) -> list[Block]:
    """Return the outcomes and times of the decisions on each instance, as in the paper's Table 2.

    They are those of the first arithmetic, and the first seed.
    """
    first = next(((row.arithmetic, row.seed) for row in rows if row.events), None)
    decided = [row for row in rows if row.events and (row.arithmetic, row.seed) == first]
    cells: list[list[Cell]] = [
        [
            *(row.variant, row.instance, row.solver),
            ", ".join(f"{getattr(row, it)} {it}" for it in Outcome if getattr(row, it)),
            *((f"{row.proved} of {row.events}", row.proved), number(row.moves), number(row.final_cost)),
            *(number(row.regret, "%"), number(row.decision_seconds_max)),
        ]
        for row in decided
    ]
    headers = [
        "Variant",
        "Instance",
        "Solver",
        "Decisions",
        "Proved",
        "Moves",
        "Last cost",
        "Above hindsight",
    ]
    caption = "The decisions on each instance with events" + (
        ", under {} with seed {}.".format(*first) if first else ""
    )
    return [trimmed([*headers, "Longest, s"], cells, caption, [], "decisions")] if cells else []
