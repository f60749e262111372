"""Opens a log that is kept as a sheet, and gives its columns by what they hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from milkrun_core.files.sheets.cells import series
from milkrun_core.files.sheets.cells.dates import DATE
from milkrun_core.files.sheets.cells.kinds import holds
from milkrun_core.files.sheets.cells.numbers import Numbers, TwoWays
from milkrun_core.files.sheets.cells.scales import HOUR, MEANINGS, bare_numbers, clock_scales, length_scales
from milkrun_core.files.sheets.cells.times import face
from milkrun_core.files.sheets.cells.units import UNITS
from milkrun_core.files.sheets.cells.windows import holds_daytimes
from milkrun_core.files.sheets.customers.kinds import contents
from milkrun_core.files.sheets.grid import Cell, quoted, squash, text
from milkrun_core.files.sheets.headers import LIKELY, header, ranks
from milkrun_core.files.sheets.long import read_long
from milkrun_core.files.sheets.matching import Found, Layout, choose_best, match
from milkrun_core.files.sheets.words import group, namings, words_of
from milkrun_core.learning.log import Floats, Numbering
from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.errors import InputError, suggestion

KINDS = namings("logs")
MOMENTS = [kind for kind, naming in KINDS.items() if naming.holds == "moment"]
CARRIED = ("date", "vehicle", "route")
"""A clerk writes these once, on the first row for which they hold."""
ENOUGH_TIMES = 10
"""Of so many different counts of minutes, some would almost surely end in 60 to 99."""


class Sheet:
    """A log's columns by kind. `rows` are the row numbers that a spreadsheet shows.

    `named` gives the header of a kind of column where it is not a usual one. `unit` is that of bare numbers,
    if the user gave one, and `usual_unit` is taken where nothing speaks for another. `is_known` tells whether
    the instance has a place of some name.
    """

    def __init__(
        self,
        path: Path,
        named: Mapping[str, str],
        unit: str | None,
        usual_unit: str,
        is_known: Callable[[str], bool],
    ) -> None:
        for kind in named.keys() - KINDS.keys():
            raise InputError(f"there is no kind of column {kind!r}", remedy=suggestion(kind, KINDS))
        self.file, self._unit, self._usual_unit, self._is_known = str(path), unit, usual_unit, is_known
        self._log = read_long(path, list(named.values()), lambda title: ranks(header(title), "logs"))
        self._table = self._log.table
        self.rows, self.ragged = self._log.numbers(), self._log.ragged()
        self.notes, self.questions = list(self._table.notes), list[str]()
        self.read: dict[str, int] = {}
        """The column of each kind that has been used."""
        self._dates: list[int] = []
        self._moments: dict[int, Floats] = {}
        self._named = {kind: [title] for kind, title in named.items()}
        layout = match(self._table, "logs", self._named, choose=self._choose)
        self._guess_other_end(layout)
        if ("from" in layout.columns) != ("to" in layout.columns):  # By itself, such a header means another.
            layout = match(self._table, "logs", {"from": [], "to": []} | self._named, choose=self._choose)
        self.columns = {kind: columns[0] for kind, columns in layout.columns.items()}
        self.unsure, self._rivals = layout.unsure, layout.rivals
        self.columns |= {kind: columns[0] for kind, columns in layout.rivals.items()}

    def _choose(self, layout: Layout, kind: str, found: Found) -> None:
        cells = self._table.cells
        if kind in MOMENTS:  # `Actual` and `Time` hold moments only where the cells show it.
            found = {c: rank for c, rank in found.items() if rank.tier < LIKELY or self._are_moments(kind, c)}
        if kind in ("from", "to", "stop"):
            found = {column: rank for column, rank in found.items() if not _counts_up(cells(column))}
        if not found:
            return
        choose_best(layout, kind, found)
        if kind == "date":
            self._dates = layout.rivals.get(kind) or layout.columns[kind]
        if kind in layout.rivals and KINDS[kind].holds not in ("moment", "duration"):
            layout.columns[kind] = [max(layout.rivals.pop(kind), key=self._names_places)]

    def _guess_other_end(self, layout: Layout) -> None:
        """Beside one end of a leg, take a column that names the same places in other rows as the other."""
        lacking = [end for end in ("from", "to") if end not in layout.columns]
        if len(lacking) != 1 or "stop" in layout.columns:
            return
        known = (layout.columns.get("from") or layout.columns["to"])[0]
        ends = [text(row.at(known)) for row in self._table.rows]
        places = set(ends) - {""}
        for column in sorted(self._table.titles.keys() - layout.used()):
            others = [text(row.at(column)) for row in self._table.rows]
            shared = 2 * len(places.intersection(others)) > len(places.union(others))
            differing = sum(end != other for end, other in zip(ends, others, strict=True))
            if shared and 2 * differing > len(ends):
                layout.columns[lacking[0]] = [column]
                title, beside = self._table.titles[column], self._table.titles[known]
                read = f"It is read so, as it names the same places as {beside!r}."
                self.questions.append(f"Does {title!r} give each leg's `{lacking[0]}`? {read}")
                return

    def _are_moments(self, kind: str, column: int) -> bool:
        cells = self._table.cells(column)
        dated = DATE.search(text(cells[0])) and not text(cells[0]).startswith(("1899", "1900"))
        return bool(dated) or (
            kind != "planned_end" and holds_daytimes(cells) and max(map(len, map(text, cells))) > 4
        )

    def _names_places(self, column: int) -> tuple[int, bool]:
        cells = self._table.cells(column)
        return sum(map(self._is_known, map(text, cells))), holds("text", cells)

    def has(self, *kinds: str) -> bool:
        """Whether the log has all these columns."""
        return all(kind in self.columns for kind in kinds)

    def is_named(self, kind: str) -> bool:
        """Whether the user named this column."""
        return kind in self._named

    def title(self, kind: str) -> str:
        """Return the header of a column."""
        return self._table.titles[self.columns[kind]]

    def take(self, kind: str, *others: str) -> None:
        """If there is no column of this kind, let the first of the `others` that there is be it."""
        if not self.has(kind) and (other := next(filter(self.has, others), None)):
            self.columns[kind] = self.columns.pop(other)
            self.read.pop(other, None)

    def refusal(self, cause: str, remedy: str) -> InputError:
        """Return the error about the log as a whole."""
        return InputError(cause, self.file, remedy=remedy)

    def cells(self, kind: str) -> Sequence[Cell]:
        """Return a column, which then counts as read. It is an error if another could equally be it."""
        if rivals := [self._table.label(column) for column in self._rivals.get(kind, ())]:
            cause = f"{' and '.join(map(repr, rivals))} could each be `{kind}`"
            raise self.refusal(cause, f"Say which, as in --column {kind}={rivals[0]!r}")
        self.read[kind] = self.columns[kind]
        return self._carried(self.columns[kind]) if kind in CARRIED else self._log.column(self.columns[kind])

    def _carried(self, column: int) -> Sequence[Cell]:
        """Return a column. If most of it is blank, each value holds for the rows under it too."""
        cells = self._log.column(column)
        filled = [bool(text(cell)) for cell in cells[:500]]
        if not any(filled[:1]) or 2 * sum(filled) > len(filled):
            return cells
        title = self._table.titles[column]
        question = f"Does a blank under {title!r} repeat the value above it? It is read so."
        if question not in self.questions:
            self.questions.append(question)
        carried = [cells[0]]
        for cell in cells[1:]:
            carried.append(cell if text(cell) else carried[-1])
        return carried

    def numbered(self, kind: str, number: Callable[[str], int] | None = None) -> Numbering:
        """Return a number for each text in a column, with -1 for a blank."""
        if not self.has(kind):
            return np.full(len(self.rows), -1)
        seen: dict[str, int] = {}
        number_of = number or (lambda name: seen.setdefault(squash(name), len(seen)))
        cached = cache(lambda cell: number_of(text(cell)) if text(cell) else -1)
        return np.fromiter(map(cached, self.cells(kind)), np.intp)

    def _numbers(self, kind: str) -> Numbers:
        comma = self._table.grid.separator == ";" and "." not in self._table.marks
        return self._table.numbers(self.columns[kind], "," if comma else None)

    def _stated(self, kind: str) -> str | None:
        own = self._table.headers[self.columns[kind]]
        units = (own.unit, *(UNITS.get(word) for word in words_of(own.title) if len(word) > 1))
        return next((unit.name for unit in units if unit and unit.measure in ("time", "clock")), None)

    def _sample(self, kind: str) -> list[Cell]:
        cells = self._log.column(self.columns[kind])
        return [cell for cell in cells[:: len(cells) // 500 + 1] if text(cell)]

    def _parse(
        self, kind: str, parser: Callable[[Sequence[Cell], Numbers, str], Floats], scale: str
    ) -> Floats:
        try:
            return parser(self.cells(kind), self._numbers(kind), scale)
        except TwoWays as error:
            raise InputError(
                error.cause, self.file, self.title(kind), "Save it without thousands separators"
            ) from None

    def durations(self, kind: str, like: Floats) -> Floats:
        """Return a column of lengths of time in seconds. Lengths that it should be `like` settle its unit."""
        sample = self._sample(kind)
        stated = self._stated(kind) or (self._unit if self._unit in SECONDS else None)
        scales = length_scales(sample, stated) or [stated or self._usual_unit]
        open_ended = bool(bare_numbers(sample)) and not stated
        ways = {scale: self._parse(kind, series.durations, scale) for scale in scales[:2]}
        if open_ended and (like > 0).any():
            ways |= {
                scale: self._parse(kind, series.durations, scale) for scale in SECONDS.keys() - ways.keys()
            }
        if len(ways) > 1 and (like > 0).any():
            scale = min(ways, key=lambda each: abs(np.log(_middle(ways[each]) / _middle(like))))
        else:
            scale = self._usual_unit if open_ended and set(scales) <= SECONDS.keys() else scales[0]
            if scales != [scale]:
                asked = (
                    f"Is {quoted(sample[0])} under {self.title(kind)!r} in {MEANINGS[scale]}? It is read so."
                )
                self.questions.append(f"{asked} --unit, or a unit in the header, settles it.")
        if open_ended:
            self.notes.append(f"{self.title(kind)!r} is read in {MEANINGS[scale]}.")
        return ways[scale] if scale in ways else self._parse(kind, series.durations, scale)

    def moments(self, kind: str) -> Floats:
        """Return a column of moments in seconds. A time of day takes its date from a column of dates."""
        if not self.has(kind):
            return np.full(len(self.rows), np.nan)
        column = self.read[kind] = self.columns[kind]
        if column not in self._moments:
            self._moments[column] = self._with_afternoons(kind, self._dated(kind))
        return self._moments[column]

    def _with_afternoons(self, kind: str, seconds: Floats) -> Floats:
        """Move the small hours to the afternoon, if a vehicle's day goes on from 12:40 to 1:05."""
        day, time = np.divmod(seconds, DAY)
        small = (time >= HOUR) & (time < 6 * HOUR)
        if (time >= 13 * HOUR).any() or not small.any() or not (day > 1).any():
            return seconds
        vehicle = self.numbered("vehicle" if self.has("vehicle") else "route")
        goes_on = (day[1:] == day[:-1]) & (vehicle[1:] == vehicle[:-1])
        falls = goes_on & small[1:] & (time[:-1] - time[1:] > 9 * HOUR)
        if 2 * falls.sum() < len(set(zip(day[small], vehicle[small], strict=True))):
            return seconds
        read = "It is read so, as they follow noon. Later ones need the 24-hour clock."
        self.questions.append(f"Are 1:00 to 5:59 under {self.title(kind)!r} in the afternoon? {read}")
        return np.where(small, seconds + 12 * HOUR, seconds)

    def _dated(self, kind: str) -> Floats:
        sample = self._sample(kind)
        if holds("number", sample) and kind != "date":
            seconds = self._parse(kind, series.counted, self._scale(kind))
        else:
            seconds = self._stamps(self.cells(kind), dates_alone=kind == "date")
            if any(text(cell).upper().endswith(("Z", "UTC")) for cell in sample):
                self._ask_about_utc()
        if not self.has("date") or (seconds > 2 * DAY).any():
            return seconds
        own = set(words_of(self.title(kind))) - group("stamp")
        dates = self._dates or [self.columns["date"]]
        column = max(dates, key=lambda each: len(own.intersection(words_of(self._table.titles[each]))))
        self.read["date" if column == self.columns["date"] else f"date of {kind}"] = column
        return seconds + self._stamps(self._carried(column), dates_alone=True) // DAY * DAY

    def _stamps(self, cells: Sequence[Cell], *, dates_alone: bool) -> Floats:
        found = series.stamps(cells, dates_alone=dates_alone)
        if found.doubtful:
            self.notes.append(
                "Its days and months could be swapped, and are read so as to lie closest together."
            )
        return found.seconds

    def _ask_about_utc(self) -> None:
        read = "They are read as written, so a rush hour would be learnt at its time in UTC."
        self.questions.append(f"Is UTC the local time of its moments? {read}")

    def _scale(self, kind: str) -> str:
        """Return the scale of the moments that are bare numbers, judged on all columns of them."""
        cells = [cell for each in MOMENTS if self.has(each) for cell in self._sample(each)]
        values = bare_numbers(cells)
        digits = len(text(self._sample(kind)[0]).partition(".")[0])
        if digits in (10, 13) and text(self._sample(kind)[0]).startswith("1"):  # It counts from 1970.
            self._ask_about_utc()
            return "ms" if digits == 13 else "s"
        scales = clock_scales(cells, self._stated(kind) if self._stated(kind) in SECONDS else None) or ["min"]
        if self._unit == "hhmm" or ("hhmm" in scales and len(values) >= ENOUGH_TIMES):
            scales = ["hhmm"]
        elif self._unit and scales != ["day"] and not self._stated(kind):
            scales = [self._unit]
        if len(scales) > 1:
            example = next(iter(values))
            first, second = (face(series.counted([example], self._numbers(kind), s)[0]) for s in scales)
            options = " or ".join(f"--unit {'h' if scale == 'hours' else scale}" for scale in scales)
            raise self.refusal(
                f"{quoted(example)} under {self.title(kind)!r} could be {first} or {second}",
                f"Give {options}",
            )
        self.notes.append(f"Its moments are bare numbers, and are read as {MEANINGS[scales[0]]}.")
        return scales[0]

    def titles(self) -> dict[str, str]:
        """Return the header of each kind of column that was read."""
        return {kind: self._table.titles[column] for kind, column in self.read.items()}

    def headers(self) -> list[str]:
        """Return all headers."""
        return list(self._table.titles.values())

    def unread(self, ignored: Sequence[str]) -> Iterator[str]:
        """Ask about each filled column, and each sheet, that was not read and is not `ignored`."""
        done = {*self.read.values(), *self._table.listed(ignored)}
        if self.has("weekday", "date"):
            done.add(self.columns["weekday"])
        for column in [column for column in self._table.titles if column not in done]:
            counts = Counter(map(text, self._log.column(column)))
            if any(counts):
                label = self._table.label(column)
                remedy = f"Name it with --column KIND=HEADER, or add --ignore {label!r}."
                yield f"{label!r} is not read. It holds {contents(counts)}. {remedy}"
        for name in [name for name in self._log.other_sheets if name not in ignored]:
            yield f"Sheet {name!r} has figures, and is not read. Save it by itself, or add --ignore {name!r}."


def _middle(seconds: Floats) -> float:
    return float(np.median(seconds[seconds > 0])) if (seconds > 0).any() else 1e-9


def _counts_up(cells: list[Cell]) -> bool:
    """Whether a column numbers the stops of each route from its start, and so names no place."""
    numbers = [int(word) for word in map(text, cells) if word.isdecimal() and len(word) < 4]
    steps = [b == a + 1 or b <= 1 for a, b in pairwise(numbers)]
    return len(numbers) == len(cells) > 3 and all(steps)
