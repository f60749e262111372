"""Chooses the column of each key. A header may settle it; any guess from the cells is also a question."""

from __future__ import annotations

import re
from itertools import pairwise
from statistics import median

from milkrun_core.files.sheets.cells.numbers import CellError, TwoWays
from milkrun_core.files.sheets.cells.units import split_unit
from milkrun_core.files.sheets.cells.windows import holds_daytimes
from milkrun_core.files.sheets.customers.columns import recognise
from milkrun_core.files.sheets.customers.kinds import kind_columns
from milkrun_core.files.sheets.customers.unread import FEW_VALUES
from milkrun_core.files.sheets.draft.orders.choice import COLUMNS, TIMES, Choice
from milkrun_core.files.sheets.draft.orders.logs import is_stamp
from milkrun_core.files.sheets.draft.orders.positions import choose_positions, middle_degrees
from milkrun_core.files.sheets.grid import squash, text
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.questions import DraftAnswer
from milkrun_core.files.sheets.words import DELIVERY, LOADS, PICKUP, group, says, words_of

LONGEST_SERVICE = 240
"""In minutes. A longer time under an unknown header is more likely a time of day."""
_WITH_ZONE = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)? ?[+-]\d\d:?\d\d$")
"""A moment with its offset from UTC, whose sign would pass for the dash of a range."""


def choose_columns(choice: Choice) -> None:
    """Settle every key. A column that gets none is asked about when the sheet is read."""
    table = choice.table
    layout = recognise(table, choice.answered, choice.ignored, eager=True)
    for key in choice.answered:
        choice.assign(key, [])
    for key, columns in (layout.columns | layout.rivals).items():
        fit = [column for column in columns if choice.fits(key, column)]
        if key in ("lat", "lon"):
            fit.sort(key=lambda column: middle_degrees(choice, column) is None)
        if not any(map(table.cells, fit)):
            unfit = [column for column in columns if table.cells(column)]
            choice.assign(key, [], f"{choice.names(unfit)} holds no usable `{key}`" if unfit else "")
        elif key == "service" and _may_be_no_time(choice, fit[0]):
            choice.assign(key, [], f"{choice.names(fit[:1])} seems to hold codes or prices, and no times")
        elif key == "demand" and len(fit) > 1:
            _choose_loads(choice, fit)
        else:
            choice.assign(key, fit[:1] if key in layout.rivals else fit)
    choose_positions(choice)
    if not choice.of(*TIMES):
        _guess_windows(choice)
    _guess_other_end(choice)
    doubtful = {key for header in table.headers.values() for key in header.doubtful}
    for key in sorted(doubtful - choice.columns.keys()):
        choice.assign(key, [])  # Else the instance would read what the draft has not.
    _guess_service(choice)
    _guess_goods(choice, likely="demand" in layout.unsure)
    _guess_collections(choice)
    _choose_decimal(choice)
    _ask_about_headers(choice, layout.unsure)


def _may_be_no_time(choice: Choice, column: int) -> bool:
    """Whether a header names no time, over prices such as 4.50 or a few codes such as 24 and 48."""
    header, numbers = choice.table.headers[column], choice.values(column, choice.probe.number)
    if header.unit or header.speaks_of_time:
        return False
    priced = all(re.fullmatch(r"[1-9]\d*[.,]\d\d", text(cell)) for cell in choice.table.cells(column))
    if priced or len(set(numbers)) > FEW_VALUES:
        return priced
    odd = [number for number in numbers if number > 20 and number % 5]
    repeated = 2 * len(set(numbers)) <= len(numbers)
    return bool(odd) and (repeated or all(number % 24 == 0 for number in odd))


def _choose_loads(choice: Choice, columns: list[int]) -> None:
    """Read each column as a limit on the load. Of several weights or volumes, read the gross or the first."""
    headers, kept = choice.table.headers, []
    for column in columns:
        alike = [c for c in columns if c == column or headers[c].measure == headers[column].measure != ""]
        if column == max(alike, key=lambda c: says(headers[c].title, group("gross"))):
            kept.append(column)
    choice.assign("demand", kept, "each of these is a limit on the load" * (len(kept) > 1))


def _unclaimed(choice: Choice, key: str) -> list[int]:
    """Return the free columns whose headers name nothing else, and whose cells can be read as `key`."""
    headers = choice.table.headers
    free = [c for c in choice.free() if not (headers[c].foreign or headers[c].per_item)]
    if key in TIMES:
        free = [column for column in free if not headers[column].forbids]
    return [c for c in free if headers[c].ranks.keys() <= {key, *TIMES} and choice.fits(key, c)]


def _guess_windows(choice: Choice) -> None:
    table = choice.table
    free = [c for c in _unclaimed(choice, "opens") if not is_stamp(table.titles[c])]
    opens, closes = ([c for c in free if table.headers[c].hints(key)] for key in ("opens", "closes"))
    timed = [column for column in free if holds_daytimes(table.cells(column))]
    ranged = [column for column in _unclaimed(choice, "window") if _holds_windows(choice, column)]
    if len(opens) == len(closes) == 1 and opens != closes:
        choice.guess("opens", opens, "a word of its header says so")
        choice.guess("closes", closes, "a word of its header says so")
    elif len(timed) in (2, 4):
        choice.guess("opens", timed[::2], "it holds times of day")
        choice.guess("closes", timed[1::2], "it holds times of day")
    elif len(ranged) == 1:
        choice.guess("window", ranged, "it holds ranges of times")


def _holds_windows(choice: Choice, column: int) -> bool:
    """Whether a column holds ranges, and either they or its header show that they are times."""
    header = choice.table.headers[column]
    if header.may_be_shut or any(_WITH_ZONE.search(text(cell)) for cell in choice.table.cells(column)):
        return False
    named = header.hints("window") or not header.ranks.keys().isdisjoint(TIMES)
    ranges = (pair for cell in choice.values(column, choice.probe.ranges) for pair in cell)
    return any(a and b and (a.on_clock or named) for a, b in ranges)


def _guess_other_end(choice: Choice) -> None:
    """Find the close that belongs to an opening, or the reverse, in the next column."""
    for key, other, step in (("opens", "closes", 1), ("closes", "opens", -1)):
        own = choice.of(key)
        if len(own) != 1 or choice.of(other) or (column := own[0] + step) not in _unclaimed(choice, other):
            continue
        if choice.table.headers[column].hints(other) or holds_daytimes(choice.table.cells(column)):
            choice.guess(other, [column], f"it holds times and stands beside {choice.names(own)}")


def _guess_service(choice: Choice) -> None:
    for column in [] if choice.of("service") else _unclaimed(choice, "service"):
        header, lengths = choice.table.headers[column], choice.values(column, choice.probe.duration)
        timed = header.time_unit or header.speaks_of_time or not choice.holds("number", column)
        daytime = any(map(header.hints, TIMES)) or holds_daytimes(choice.table.cells(column))
        if lengths and timed and not daytime and median(lengths) <= LONGEST_SERVICE:
            choice.guess("service", [column], "it holds lengths of time")
            return


def _guess_goods(choice: Choice, *, likely: bool) -> None:
    headers = choice.table.headers
    free = [column for column in _unclaimed(choice, "demand") if not headers[column].speaks_of_time]
    goods = [column for column in free if headers[column].measure in LOADS or headers[column].hints("demand")]
    if likely and choice.of("demand"):
        choice.guess("demand", choice.of("demand"), "no other column is")
    elif goods and not choice.of("demand", "pickup"):
        key = "pickup" if headers[goods[0]].collects else "demand"
        choice.guess(key, goods[:1], "a word of its header speaks of goods")
    elif not choice.of("demand", "pickup") and f"{COLUMNS}demand" not in choice.keys.assumed:
        choice.assign("demand", [], "no column is the demand, so loads have no limit")
    collected = [column for column in free if headers[column].collects and column in choice.free()]
    if collected and choice.of("demand") and not choice.of("pickup"):
        choice.guess("pickup", collected[:1], "a word of its header speaks of collecting")


def _guess_collections(choice: Choice) -> None:
    """Take the goods as collected where the sheet's name or headers speak of collecting alone."""
    table, goods = choice.table, choice.of("demand")
    titles = [table.grid.sheet, *(table.titles[column] for column in choice.of(*TIMES, *AXES, "service"))]
    collects = [title for title in titles if says(title, PICKUP - {"laden"})]
    mixed = any(says(title, DELIVERY) for title in (*titles, *(table.titles[column] for column in goods)))
    settled = {"pickup", "demand"} & choice.answered.keys() or choice.of("pickup")
    if goods and collects and not (mixed or settled or kind_columns(table, choice.of(*choice.columns))):
        choice.assign("demand", [])
        choice.assign("pickup", goods, f"the goods are collected, going by {collects[0]!r}")
        other = DraftAnswer(
            "They are delivered", {COLUMNS + "pickup": None, COLUMNS + "demand": choice.labels(goods)}
        )
        choice.keys.ask(
            "pickup", f"Are the goods collected? They are read so, going by {collects[0]!r}.", other
        )


def _choose_decimal(choice: Choice) -> None:
    table = choice.table
    for column in choice.of("demand", "pickup", "service", "x", "y", "opens", "closes", "priority", "split"):
        read = table.numbers(column)
        for row in table.rows:
            try:
                read(split_unit(row.at(column) or 0)[0])
            except TwoWays as error:
                mark, other = ",." if table.grid.separator == ";" or "," in table.marks else ".,"
                doubt = f"in {table.place(row, column)}, {error.cause}"
                choice.keys.assume("customers.decimal", mark, doubt)
                answer = DraftAnswer(f"It is {other!r}", {"customers.decimal": other})
                choice.keys.ask("decimal", f"Is {mark!r} the decimal mark? It is read so: {doubt}.", answer)
                return
            except CellError:
                continue


def _ask_about_headers(choice: Choice, unsure: set[str]) -> None:
    """Ask where a usual header still leaves the meaning open."""
    if columns := choice.of("priority"):
        choice.confirm(
            "priority", f"In {choice.names(columns)}, is a higher number more important? It is read so."
        )
    if "skills" in unsure and (columns := choice.of("skills")):
        choice.confirm(
            "skills", f"Does {choice.names(columns)} say what the vehicle must have? It is read so."
        )
    for key in ("demand", "pickup", "service", *TIMES):
        for column in choice.of(key) if key not in choice.answered else ():
            if aside := choice.table.headers[column].aside("demand" if key == "pickup" else key):
                name = choice.names([column])
                choice.confirm(key, f"Does {name} give `{key}` as it stands? {aside!r} is not understood.")
    ends = (cell for column in choice.of("opens", "closes") for cell in choice.table.cells(column))
    padded = any(re.match(r"0\d", text(cell)) for cell in ends)
    for key in ("opens", "closes", "release"):
        for column in choice.of(key) if key not in choice.answered else ():
            # A header that is only likely, over numbers that only may be times, is a guess upon a guess.
            bare = choice.holds("number", column, 1) and not padded
            ticks = choice.holds("flag", column, 1) and any(choice.values(column, choice.probe.number))
            # By itself, `Open`, `Due` or `Release` is as often a quantity, a sum of money or a number.
            header = choice.table.headers[column]
            plain = header.speaks_of_time or header.unit or header.stem in TIMES
            alone = choice.of(*TIMES, "release") == [column] and not plain
            vague = key in unsure or (alone and choice.of("lat", "coordinates"))
            if (vague and bare) or ticks:
                choice.confirm(key, f"Are the numbers in {choice.names([column])} times? They are read so.")
    for column in choice.of("demand") if "demand" not in choice.answered else ():
        if _may_be_labels(choice, column):
            label, others = choice.table.label(column), [c for c in choice.of("demand") if c != column]
            ignore = DraftAnswer(
                "Ignore it", {COLUMNS + "demand": choice.labels(others), "customers.ignore": [label]}
            )
            choice.keys.ask(
                f"load {label}", f"Is {label!r} a quantity, and no reference? It is read so.", ignore
            )


def _may_be_labels(choice: Choice, column: int) -> bool:
    """Whether a column such as `Load` or `Pallet no` may name things, and not count them."""
    header, numbers = choice.table.headers[column], choice.values(column, choice.probe.number)
    serial = len(set(numbers)) > 1 and 100 < max(numbers) < 1.1 * min(numbers) and not header.unit
    numbered = words_of(header.title)[-1:] in (["no"], ["nr"], ["number"], ["num"], ["nummer"])
    amounts = group("amount") - group("one_thing")
    measured = header.measure in ("weight", "volume") or says(header.title, amounts)
    counts_up = len(numbers) > FEW_VALUES and all(b == a + 1 for a, b in pairwise(numbers))
    values = sorted(set(numbers))
    unbroken = len(values) > 1 and all(b == a + 1 for a, b in pairwise(values))
    singular = squash(header.title) in group("one_thing")
    return serial or numbered or (counts_up and not measured) or (singular and unbroken)
