"""Finds what an instance leaves unread in its sheet: columns, statuses, and remarks that may matter.

This runs whenever the sheet is read, so a column or a status that appears tomorrow is a new question.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice, pairwise

from milkrun_core.files.sheets.cells.dates import count_days, date_in
from milkrun_core.files.sheets.cells.kinds import holds, is_of
from milkrun_core.files.sheets.cells.times import spoken
from milkrun_core.files.sheets.cells.windows import holds_daytimes
from milkrun_core.files.sheets.customers.goods import unit_column
from milkrun_core.files.sheets.customers.kinds import as_written, contents, kind_of, listing, matching, tally
from milkrun_core.files.sheets.grid import Cell, Row, quoted, text
from milkrun_core.files.sheets.headers import NAMINGS
from milkrun_core.files.sheets.questions import DraftAnswer, Question, Topic
from milkrun_core.files.sheets.spec import Columns, SheetSpec
from milkrun_core.files.sheets.table import SheetTable
from milkrun_core.files.sheets.words import DAYS, group, words_of

FEW_VALUES = 4
MOST_REMARKS = 10
_A_TIME = re.compile(
    r"\d:\d\d|\d ?(?:[ap]\.?m|uhr|uur|o.clock)\b|\dh\d*\b|\d[時时点시]"
    r"|\b(?:before|after|until|till|by|vor|bis|avant|après|antes de las|hasta las) \d"
)


@lru_cache(maxsize=4096)
def _calls_off(remark: str, phrases: str) -> bool:
    words = words_of(remark)
    pairs = map("".join, pairwise(words))
    triples = map("".join, zip(words, words[1:], words[2:], strict=False))
    return not group(phrases).isdisjoint((*words, *pairs, *triples))


@dataclass
class Unread:
    """Sets a sheet's `orders` against the `columns` that are read and the rest of its `spec`."""

    table: SheetTable
    spec: SheetSpec
    columns: Mapping[str, list[int]]
    orders: list[Row]
    kinds: list[int]
    """The columns that tell kinds of row apart."""

    def _cells(self, column: int) -> list[Cell]:
        return [cell for row in self.orders if (cell := row.at(column)) is not None]

    @cached_property
    def _free(self) -> list[int]:
        """The filled columns that give no key, and are neither ignored nor settled by `where`."""
        table = self.table
        done = {column for columns in self.columns.values() for column in columns}
        done |= table.listed(self.spec.ignore) | set(map(table.find, self.spec.where))
        goods = (*self.columns.get("demand", ()), *self.columns.get("pickup", ()))
        units = {unit_column(table, column) for column in goods}
        return [c for c in table.titles if c not in done and c not in units and self._cells(c)]

    @cached_property
    def watched(self) -> list[int]:
        """The columns of statuses and kinds, each of whose values must be accounted for."""
        ruled = self.table.listed([*self.spec.without, *self.spec.pickups, *self.spec.accept])
        ruled.update(self.kinds)
        headers = self.table.headers
        ruled.update(c for c in self._free if headers[c].ranks.keys() & {"status", "kind"})
        return [column for column in self._free if column in ruled]

    @cached_property
    def days(self) -> dict[int, str]:
        """The columns that are headed as the day of the orders and name one day, each with that day."""
        found: dict[int, str] = {}
        for column in self._free:
            cells = self._cells(column)
            dated = holds("date", cells, 1) or holds("weekday", cells, 1)
            if "date" in self.table.headers[column].ranks and dated and not holds("clock", cells, 0.01):
                first, *others = count_days(map(date_in, cells))
                found |= {} if others else {column: first}
        return found

    def questions(self) -> Iterator[Question]:
        """Yield the open questions."""
        for column in self._free:
            if column in self.watched:
                yield from self._about_values(column)
            elif column not in self.days:
                yield self._about_column(column)
        yield from self._about_doubtful_headers()
        for key in ("note", "name", "id", "address"):
            for column in self.columns.get(key, ()):
                if key != "id" or column not in self.columns.get("name", ()):
                    yield from islice(self._about_remarks(column, is_note=key == "note"), MOST_REMARKS)

    def _about_doubtful_headers(self) -> Iterator[Question]:
        for key in sorted(self.columns.keys() - self.spec.columns.named().keys()):
            labels = [self.table.label(column) for column in self.columns[key]]
            for column, label in zip(self.columns[key], labels, strict=True):
                if key in self.table.headers[column].doubtful and self._cells(column):
                    question = f"Does {label!r} say when the visit may be made? It is read as `{key}`."
                    keep = DraftAnswer("It does", {f"customers.columns.{key}": as_written(labels)})
                    ignore = DraftAnswer("Ignore it", {"customers.ignore": [label]})
                    yield Question(Topic.COLUMN, label, question, (keep, ignore))

    def _unaccepted(self, column: int) -> list[Row]:
        """Return the orders whose cell in a column is not listed under `accept` or `pickups`."""
        known: set[int] = set()
        for rules in (self.spec.accept, self.spec.pickups):
            own = {name: values for name, values in rules.items() if column in self.table.listed([name])}
            known.update(matching(self.table, own))
        return [row for row in self.orders if row.number not in known]

    def _leaving_out(self, column: int, counts: Counter[str]) -> Iterator[DraftAnswer]:
        label = self.table.label(column)
        for value in counts if 1 < len(tally(self.orders, column)) <= 2 * FEW_VALUES else ():
            changes = {"customers.without": {label: as_written([value])}}
            if len(others := [each for each in counts if each != value]) == 1:
                changes["customers.accept"] = {label: as_written(others)}
            yield DraftAnswer(f"Leave out {quoted(value) if value else 'the blanks'}", changes)

    def _about_values(self, column: int) -> Iterator[Question]:
        counts, label = tally(self._unaccepted(column), column), self.table.label(column)
        kinds = set(map(kind_of, tally(self.orders, column)))
        collects = "delivery" in kinds and not self.spec.pickups
        for value in list(counts):
            if kind_of(value) == "delivery" or (kind_of(value) == "pickup" and collects):
                del counts[value]
        if not counts:
            return
        question = (
            f"Are the orders with {listing(counts)} in {label!r} to be planned like the others? They are."
        )
        few = len(counts) <= 5 * FEW_VALUES
        keep = (
            {"customers.accept": {label: as_written(list(counts))}} if few else {"customers.ignore": [label]}
        )
        answers = [DraftAnswer("Plan them", keep), *self._leaving_out(column, counts)]
        if column in self.kinds and len(kinds | set(counts)) > 1 and len(counts) <= FEW_VALUES:
            collected = {
                value: {"customers.pickups": {label: as_written([value])}} for value in counts if value
            }
            answers += [
                DraftAnswer(f"Collect at {quoted(value)}", change) for value, change in collected.items()
            ]
        yield Question(Topic.VALUE, f"{label}: {', '.join(sorted(counts))[:60]}", question, tuple(answers))

    def _about_remarks(self, column: int, *, is_note: bool) -> Iterator[Question]:
        label, seen = self.table.label(column), set()
        for row in self._unaccepted(column):
            remark = text(row.at(column))
            if remark in seen:
                continue
            seen.add(remark)
            said, rule = f"{quoted(remark)} in {self.table.place(row, column)}", {label: as_written([remark])}
            answers = [DraftAnswer("No", {"customers.accept": rule})]
            if _calls_off(remark, "not_today" if is_note else "called_off"):
                question = f"Does {said} call the order off? It is planned."
                answers.append(DraftAnswer("Yes", {"customers.without": rule}))
            elif is_note and _A_TIME.search(spoken(remark)):
                question = f"Does {said} limit the time of the visit? If so, write the time as a window too."
            else:
                continue
            yield Question(Topic.VALUE, f"{label}: {remark[:60]}", question, tuple(answers))

    def _about_column(self, column: int) -> Question:
        header, label, cells = self.table.headers[column], self.table.label(column), self._cells(column)
        counts = tally(self.orders, column)
        few = len(counts) <= min(FEW_VALUES, len(self.orders) - 1)
        question = f"{label!r} is not read. It holds {contents(counts)}."
        for key in sorted(header.ranks.keys() & Columns.model_fields.keys()):
            filled = (row for row in self.orders if row.at(column) is not None)
            if odd := next((row for row in filled if not is_of(NAMINGS[key].holds, row.at(column))), None):
                question += f" It cannot give `{key}`, because of {self.table.grid.place(odd, column)}."
        if header.per_item:
            question += " If it is for each item, add a column for the whole order."
        answers = [DraftAnswer("Ignore it", {"customers.ignore": [label]})]
        meanings = _meanings(cells, speaks_of_time=header.speaks_of_time or bool(header.time_unit))
        shut = header.may_be_shut and "window" in dict(meanings)
        if shut or (header.forbids and "opens" in dict(meanings)):
            question += " If no visit may be made then, give the hours before and after as two windows."
        for key, meaning in meanings:
            beside = self.columns.get(key, []) if key in ("demand", "pickup", "note") else []
            labels = [*map(self.table.label, beside), label]
            changes: dict[str, object] = {f"customers.columns.{key}": labels if beside else label}
            answers.append(DraftAnswer(f"It is {meaning}", changes))
        if holds("date", cells, 1) or DAYS.keys() >= set(words_of(" ".join(counts)[:200])):
            for day in list(count_days(map(date_in, cells)))[: 2 * FEW_VALUES] if len(counts) > 1 else ():
                answers.append(DraftAnswer(f"Plan only {day}", {"customers.where": {label: day}}))
        elif holds("flag", cells, 1) or (few and not holds("number", cells)):
            answers += self._leaving_out(column, counts)
        return Question(Topic.COLUMN, label, question, tuple(answers))


def _meanings(cells: list[Cell], *, speaks_of_time: bool) -> list[tuple[str, str]]:
    """Return the keys that a column's cells could give, each with its meaning."""
    service = ("service", "the time at a stop")
    if holds("flag", cells, 1) and not holds("number", cells):
        return [("skills", "a need of the order")]
    if holds("quantity", cells) and not speaks_of_time:
        return [("demand", "a load"), service]
    if holds_daytimes(cells):
        return [("opens", "the earliest time"), ("closes", "the latest time")]
    if holds("duration", cells):
        return [service]
    if holds("window", cells):
        return [("window", "when a visit may be made")]
    return [("note", "a note for the driver")] if holds("text", cells) and not holds("date", cells) else []
