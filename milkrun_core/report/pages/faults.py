"""What is wrong with the plan that a study is about."""

from __future__ import annotations

from milkrun_core.model.study import Study
from milkrun_core.report.pages.outline import Block, Note, Section
from milkrun_core.report.tables import unserved_table
from milkrun_core.report.terminal import count


def plan_faults(result: Study) -> Section:
    """The section is empty, and so left out, unless the plan is late or leaves customers out."""
    blocks: list[Block] = []
    if result.plan_is_late:
        late = "These routes are late at the times planned for: `milkrun check` says where."
        blocks.append(Note(late, "alert"))
    skipped = sum(entry.skipped for entry in result.unserved)
    if left_out := len(result.unserved) - skipped:
        blocks.append(Note(f"The plan leaves out {count(left_out, 'customer')}.", "alert"))
    if skipped:
        blocks.append(Note(f"The plan pays the skip_cost of {count(skipped, 'customer')}."))
    return Section("Where the plan falls short", [*blocks, unserved_table(result.unserved)])
