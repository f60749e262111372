"""Asks about windows that can be read, but may well mean something else."""

from __future__ import annotations

import re
from functools import partial
from itertools import pairwise
from statistics import median

from milkrun_core.files.sheets.cells.scales import HOUR
from milkrun_core.files.sheets.cells.times import NOON, Moment, face
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.grid import Row, quoted, text
from milkrun_core.files.sheets.headers import LIKELY
from milkrun_core.files.sheets.questions import Topic
from milkrun_core.files.sheets.words import DAYS, group, words_of

NARROW = 20 * 60
ROUND = 5 * 60
"""People give windows in steps of so many seconds."""


def _sign_of_a_plan(choice: Choice, spans: list[tuple[float, float]]) -> str:
    """Say what makes these windows look like the times that a plan gave its stops, if anything does."""
    if len(spans) < 2:
        return ""
    lengths = [closes - opens for opens, closes in spans]
    if 0 < median(lengths) <= NARROW:
        return "They last only minutes."
    headers = [choice.table.headers[column] for column in choice.of(*TIMES)]
    sure = any(rank.tier < LIKELY for each in headers for key, rank in each.ranks.items() if key in TIMES)
    if sure or any(each.hints("window") for each in headers):
        return ""
    if _mostly([opens % ROUND > 0 for opens, _ in spans]):
        return "They begin at odd minutes."
    drives = [0 < opens - closes < HOUR for (_, closes), (opens, _) in pairwise(spans)]
    if _mostly(drives):
        return "Each begins soon after the one above it ends."
    services = [
        length for c in choice.of("service")[:1] for length in choice.values(c, choice.probe.duration)
    ]
    if _mostly([60 * service == length for service, length in zip(services, lengths, strict=False)]):
        return "They last as long as the service."
    return ""


def _mostly(signs: list[bool]) -> bool:
    return 2 * sum(signs) > len(signs)


def _runs_one_way(choice: Choice, column: int) -> bool:
    """Whether a column's numbers fall, or rise, from row to row, but for a new route now and then."""
    steps = [b - a for a, b in pairwise(choice.values(column, choice.probe.number))]
    longest = max(sum(step < 0 for step in steps), sum(step > 0 for step in steps))
    return longest > 1 and 3 * longest > 2 * len(steps)


def check_windows(choice: Choice, windows: list[tuple[Row, int, Moment | None, Moment | None]]) -> None:
    """Check each window, which comes with its row and its column."""
    table, ask = choice.table, partial(choice.keys.ask, topic=Topic.CHECK)
    whole = [(row, column, a, b) for row, column, a, b in windows if a and b]
    by_day = 2 * sum(NOON <= b.value <= 19 * HOUR for *_, b in whole) >= len(whole)
    if sign := _sign_of_a_plan(choice, [(a.value, b.value) for *_, a, b in whole]):
        names = choice.names(choice.of(*TIMES)[:2])
        ask("narrow", f"Are {names} windows, and not the times of an earlier plan? {sign}")
        for column in filter(partial(_runs_one_way, choice), choice.of("demand")):
            name = choice.names([column])
            question = f"Is {name} each order's own load, and not what an earlier plan had on board?"
            ask(f"on board {name}", f"{question} It is read so.")
    for row, column, a, b in windows:
        lone = None if a and b else a or b
        padded = re.search(r"\b0\d[:.h]", text(row.at(column)))
        if by_day and lone and not (lone.marked or padded) and HOUR <= lone.value < 7 * HOUR:
            read = f"Is the time in {table.place(row, column)} {face(lone.value)}? It is read so."
            ask("night", f"{read} If it is after noon, write it on the 24-hour clock.")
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
