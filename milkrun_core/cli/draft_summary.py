"""Shows what a draft made of each column, and what it assumed."""

from __future__ import annotations

import textwrap
from itertools import starmap

from rich.console import Group, RenderableType
from rich.text import Text

from milkrun_core.files.dump import flow
from milkrun_core.files.sheets.draft import Draft
from milkrun_core.report.terminal import count, table, text

REMARKS = 32


def _assumption(key: str, given: object, why: str) -> Text:
    """One line where it fits, else two. Of a long path, the end is what tells."""
    if len(value := flow(given)) > 62:
        value = f"...{value[-50:]}" if value.startswith('"') else f"{value[:59]}..."
    setting = f"  {key.split('.')[-1]}: {value}"
    gap = " " * (REMARKS - len(setting)) if len(setting) < REMARKS - 1 and len(why) <= 79 - REMARKS else None
    remark = (
        gap + why if gap else "\n" + textwrap.fill(why, 79, initial_indent=" " * 6, subsequent_indent=" " * 6)
    )
    return text(setting) + text(remark, "dim")


def summary(draft: Draft) -> Group:
    """For a terminal of 80 columns."""
    customers = len(draft.instance.customers) if draft.instance else 0
    read = [(title, key, cell[:30]) for title, cell, key, *_ in draft.columns if key]
    parts: list[RenderableType] = [
        text(
            f"Wrote {draft.path}: {count(customers, 'customer')}.",
            "bold",
        ),
        "",
        table(["Column", "Read as", "First value"], read),
    ]
    for label, filled in (("Not read", True), ("Empty", False)):
        if titles := [title for title, cell, key, *_ in draft.columns if not key and bool(cell) == filled]:
            parts.append(text(f"{label}: {', '.join(titles)}", "dim"))
    parts += ["", text("Assumed, and marked in the file:", "bold"), *starmap(_assumption, draft.assumed)]
    return Group(*parts, *(text(f"Note: {note}") for note in draft.notes))
