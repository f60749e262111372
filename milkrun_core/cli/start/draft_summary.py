"""Shows what a draft made of each column, and what it assumed."""

from __future__ import annotations

import textwrap
from itertools import starmap

from rich.console import Group, RenderableType
from rich.text import Text

from milkrun_core.files.sheets.draft import Draft
from milkrun_core.files.write.dump import flow
from milkrun_core.report.terminal import count, lines, table, text

REMARKS = 32


def _assumption(key: str, given: object, why: str) -> Text:
    """Show an assumption on one line, or on two if it is long. A long path keeps its end."""
    if len(value := flow(given)) > 62:
        value = f"...{value[-50:]}" if value.startswith('"') else f"{value[:59]}..."
    setting = f"  {key.split('.')[-1]}: {value}"
    gap = " " * (REMARKS - len(setting)) if len(setting) < REMARKS - 1 and len(why) <= 79 - REMARKS else None
    remark = (
        gap + why if gap else "\n" + textwrap.fill(why, 79, initial_indent=" " * 6, subsequent_indent=" " * 6)
    )
    return text(setting) + lines(remark, "dim")


def wrapped(words: str, first: str) -> str:
    """Break a text into lines that hang under its beginning."""
    return textwrap.fill(
        words, 79, initial_indent=first, subsequent_indent=" " * len(first), break_on_hyphens=False
    )


def first_rows(draft: Draft) -> list[Text]:
    """Show the first rows as they were understood."""
    return [
        text("The first rows are read as:", "bold"),
        *(lines(wrapped(row, "  ")) for row in draft.first_rows()),
    ]


def summary(draft: Draft) -> Group:
    """Lay the draft out for a terminal of 80 columns, with the questions last."""
    customers = len(draft.instance.customers) if draft.instance else 0
    read = [(column.title, column.key, column.example[:30]) for column in draft.columns if column.key]
    parts: list[RenderableType] = [
        text(f"Wrote {draft.path}: {count(customers, 'customer')}.", "bold"),
        "",
        table(["Column", "Read as", "First value"], read),
    ]
    for why in dict.fromkeys(column.why for column in draft.columns if column.why):
        titles = ", ".join(column.title for column in draft.columns if column.why == why)
        parts.append(text(f"Not read ({why}): {titles}", "dim"))
    parts += ["", *first_rows(draft)]
    parts += ["", text("Assumed, and marked in the file:", "bold"), *starmap(_assumption, draft.assumed)]
    parts += [""] * bool(draft.notes) + [lines(wrapped(note, "Note: ")) for note in draft.notes]
    parts += ["", text("Open questions, which are in the file too:", "bold")] * bool(draft.questions)
    for number, question in enumerate(draft.questions, 1):
        parts.append(lines(wrapped(question.text, f"{number:3}. ")))
        for answer in question.answers:
            if written := answer.written():
                parts.append(lines(wrapped(f"{answer.label}: {written}", "     - "), "dim"))
    return Group(*parts)
