"""Asks about windows that can be read, but may well mean something else."""

from __future__ import annotations

from functools import partial
from statistics import median

from milkrun_core.files.sheets.cells.scales import HOUR
from milkrun_core.files.sheets.cells.times import NOON, Moment, face
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.grid import Row, quoted, text
from milkrun_core.files.sheets.questions import Topic
from milkrun_core.files.sheets.words import DAYS, group, words_of

NARROW = 20 * 60


def check_windows(choice: Choice, windows: list[tuple[Row, int, Moment | None, Moment | None]]) -> None:
    """Check each window, which comes with its row and its column."""
    table, ask = choice.table, partial(choice.keys.ask, topic=Topic.CHECK)
    whole = [(row, column, a, b) for row, column, a, b in windows if a and b]
    by_day = 2 * sum(NOON <= b.value <= 19 * HOUR for *_, b in whole) >= len(whole)
    if len(whole) > 1 and 0 < median(b.value - a.value for *_, a, b in whole) <= NARROW:
        names = choice.names(choice.of(*TIMES)[:2])
        ask("narrow", f"Are {names} windows, and not the times of an earlier plan? They last only minutes.")
    for row, column, a, b in whole:
        late = (
            not a.marked
            and a.value < NOON - HOUR
            and group("late").intersection(words_of(table.titles[column]))
        )
        half_marked = b.marked and not a.marked and HOUR <= a.value < b.value - NOON
        small_hours = HOUR <= a.value < b.value <= 6 * HOUR and a.value < 4 * HOUR
        overnight = b.value < a.value and b.value != 0
        to_midnight = b.marked and b.value < HOUR <= a.value < NOON
        if late or half_marked or (by_day and (small_hours or overnight or to_midnight)):
            read = (
                f"Is the window in {table.place(row, column)} {face(a.value)}-{face(b.value)}? It is read so."
            )
            ask("night", f"{read} If an end is after noon, write it on the 24-hour clock.")
        if a.value == b.value == 0 and not a.date:
            read = f"Does 00:00 to 00:00, as in {table.place(row, column)}, mean any time? It is read so."
            ask("all day", read)
        elif a.value == b.value and not a.date:
            read = f"Must the visit in {table.place(row, column)} begin at {face(a.value)} exactly?"
            ask("empty window", f"{read} Its window opens and closes then.")
        if DAYS.keys() - {"do"} & set(words_of(text(row.at(column)))):
            question = f"Is every customer open on the day of the round? The days in {quoted(row.at(column))}"
            ask(
                "weekdays",
                f"{question} are not read. Leave out those that are closed with `without`.",
            )
