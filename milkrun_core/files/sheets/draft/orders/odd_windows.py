"""Asks about windows that can be read, but may well mean something else."""

from __future__ import annotations

from milkrun_core.files.sheets.cells.times import NOON, Moment, face
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import Row, quoted, text
from milkrun_core.files.sheets.labels import DAYS, words_of

HOUR = 3600
_LATE = {"pm", "afternoon", "evening", "nachmittag", "abend", "soir", "tarde", "pomeriggio"}
Written = tuple[Row, int, Moment | None, Moment | None]
"""A window's row and column, and its two ends."""


def ask_about_windows(choice: Choice, windows: list[Written]) -> None:
    """Ask about the first window of each doubtful kind."""
    table, ask = choice.table, choice.outline.ask
    whole = [(row, column, a, b) for row, column, a, b in windows if a and b]
    for row, column, a, b in whole:
        if b.marked and not a.marked and HOUR <= a.value < b.value - NOON:
            ask(
                f"Does the window in {table.place(row, column)} open at {face(a.value)} or at "
                f"{face(a.value + NOON)}? The first is taken. For the second, write pm in both cells."
            )
            break
    for row, column, a, _ in whole:
        if not a.marked and a.value < NOON - HOUR and _LATE.intersection(words_of(table.titles[column])):
            ask(
                f"Is the window in {table.place(row, column)} after noon, as its header says? It is read as "
                f"opening at {face(a.value)}. If it is, write its cells on the 24-hour clock."
            )
            break
    nightly = [(row, a, b) for row, _, a, b in whole if _is_nightly(a, b)]
    if nightly and 2 * sum(NOON <= b.value <= 19 * HOUR for *_, b in whole) >= len(whole):
        row, a, b = nightly[0]
        ask(
            f"Is the window in {table.place(row)} meant to be at night, unlike the others? It is read as "
            f"{face(a.value)}-{face(b.value)}. If not, write it on the 24-hour clock."
        )
    days = {
        frozenset(DAYS[word] for word in words_of(text(row.at(column))) if word in DAYS and word != "do"): row
        for row, column, _, _ in whole
    }
    if len(days) > 1 and choice.of("window"):
        example = days[max(days, key=sorted)].at(choice.of("window")[0])
        ask(
            f"Is every customer open on the day of the round? The days in {quoted(example)} and its like are "
            "not read. If not, leave those that are closed out with `without`."
        )


def _is_nightly(opens: Moment, closes: Moment) -> bool:
    """Whether a window such as 01:00-05:00, or 8 am to 12 am, may be a slip for one that ends by day."""
    small_hours = HOUR <= opens.value < closes.value <= 6 * HOUR and opens.value < 4 * HOUR
    return small_hours or (closes.marked and closes.value < HOUR <= opens.value < NOON)
