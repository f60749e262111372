"""Chooses the column of each key: by its header where that is enough, and else by what it holds."""

from __future__ import annotations

from statistics import median

from milkrun_core.files.sheets.cells.numbers import CellError, TwoWays, is_number
from milkrun_core.files.sheets.cells.times import clock_cell
from milkrun_core.files.sheets.cells.units import LOADS, split_unit
from milkrun_core.files.sheets.customers.columns import passed_over, recognise
from milkrun_core.files.sheets.customers.kinds import kind_columns
from milkrun_core.files.sheets.draft.orders.choice import COLUMNS, SAMPLE, TIMES, Choice
from milkrun_core.files.sheets.draft.orders.logs import is_stamp
from milkrun_core.files.sheets.draft.orders.positions import choose_positions, middle_degrees
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.headers.words import GROSS
from milkrun_core.files.sheets.labels import DELIVERY, PICKUP, says

_NO_GOODS = (*TIMES, "id", "service", "address", "phone", "lat", "lon")
LONGEST_SERVICE = 240
"""In minutes. A longer time under an unknown header is more likely a time of day."""


def choose_columns(choice: Choice) -> None:
    """Settle every key."""
    table = choice.table
    layout = recognise(table, choice.answered(), eager=True)
    for key in choice.answered():
        choice.assign(key, [])
    for key, columns in (layout.columns | layout.rivals).items():
        fit = [column for column in columns if choice.fits(key, column)]
        if key in ("lat", "lon"):
            fit.sort(key=lambda column: middle_degrees(choice, column) is None)
        choice.reasons |= dict.fromkeys(columns, f"its cells cannot be read as `{key}`")
        if not any(map(table.cells, fit)):
            unfit = [column for column in columns if table.cells(column)]
            choice.assign(key, [], f"{choice.names(unfit)} holds no usable `{key}`" if unfit else "")
        elif key == "demand" and len(fit) > 1:
            _choose_loads(choice, fit)
        else:
            rivals = fit[1:] if key in layout.rivals else []
            choice.assign(key, fit[:1] if rivals else fit)
            others = rivals or (passed_over(table, layout.used(), key) if key == "service" else [])
            choice.reasons |= {column: f"`{key}` is read from {choice.names(fit[:1])}" for column in others}
    choose_positions(choice)
    if not choice.of(*TIMES):
        _guess_windows(choice)
    _guess_other_end(choice)
    _guess_figures(choice)
    _guess_collections(choice)
    _choose_decimal(choice)
    for key in list(choice.columns):
        rivals = [c for c in choice.free() if choice.reasons.get(c, "").startswith(f"`{key}` is read")]
        if rivals:
            question = f"`{key}` is read from {choice.names(choice.of(key))}. Is it {choice.names(rivals)}?"
            choice.ask(question, key, rivals[:1])


def _choose_loads(choice: Choice, columns: list[int]) -> None:
    """Read each column as a limit on the load. Of several weights or volumes, read the gross or the first."""
    headers, kept = choice.table.headers, []
    for column in columns:
        measure = headers[column].measure
        alike = [c for c in columns if c == column or headers[c].measure == measure != ""]
        best = max(alike, key=lambda c: says(headers[c].title, GROSS))
        if column == best:
            kept.append(column)
        else:
            choice.reasons[column] = f"it measures the same as {choice.names([best])}"
    choice.assign("demand", kept, "each of these is a limit on the load" * (len(kept) > 1))


def _unclaimed(choice: Choice, key: str) -> list[int]:
    """Return the free columns whose headers name nothing else, and whose cells can be read as `key`."""
    headers = choice.table.headers
    free = [c for c in choice.free() if not (headers[c].foreign or headers[c].per_item)]
    free = [column for column in free if headers[column].ranks.keys() <= {key, *TIMES}]
    return [column for column in free if choice.fits(key, column)]


def on_clock(choice: Choice, column: int) -> bool:
    """Whether a column holds times of day, as against lengths of time or bare dates."""
    moments = [clock_cell(cell) for cell in choice.table.cells(column)[:SAMPLE]]
    latest = max((moment.value for moment in moments if moment), default=0)
    return 2 * sum(map(bool, moments)) > len(moments) and latest > 3 * 3600


def _guess_windows(choice: Choice) -> None:
    table = choice.table
    free = [c for c in _unclaimed(choice, "opens") if not is_stamp(table.titles[c])]
    opens, closes = ([c for c in free if table.headers[c].hints(key)] for key in ("opens", "closes"))
    timed = [column for column in free if on_clock(choice, column)]
    ranged = [column for column in _unclaimed(choice, "window") if _holds_windows(choice, column)]
    if len(opens) == len(closes) == 1 and opens != closes:
        choice.guess("opens", opens, "a word of its header says so")
        choice.guess("closes", closes, "a word of its header says so")
    elif len(timed) in (2, 4):
        choice.guess("opens", timed[::2], "it holds times of day")
        choice.guess("closes", timed[1::2], "it holds times of day")
    elif ranged:
        choice.guess("window", ranged[:1], "it holds ranges of times")


def _holds_windows(choice: Choice, column: int) -> bool:
    """Whether a column holds ranges, and either they or its header show that they are times."""
    header = choice.table.headers[column]
    named = header.hints("window") or "window" in header.ranks or column in choice.reasons
    ranges = (pair for cell in choice.values(column, choice.probe.ranges) for pair in cell)
    return any(a and b and (a.on_clock or named) for a, b in ranges)


def _guess_other_end(choice: Choice) -> None:
    """Find the close that belongs to an opening, or the reverse, in the next column."""
    for key, other, step in (("opens", "closes", 1), ("closes", "opens", -1)):
        own = choice.of(key)
        if len(own) == 1 and not choice.of(other) and (column := own[0] + step) in _unclaimed(choice, other):
            hinted = choice.table.headers[column].hints(other)
            if hinted or on_clock(choice, column) or _in_order(choice, column, step):
                choice.guess(other, [column], f"it holds times and stands beside {choice.names(own)}")


def _in_order(choice: Choice, column: int, step: int) -> bool:
    """Whether a column's numbers are all later (`step` 1) or earlier (-1) than those beside it, and alike."""
    own, beside = (choice.values(c, choice.probe.number) for c in (column, column - step))
    ratios = [(a / b) ** step for a, b in zip(own, beside, strict=False) if a and b]
    return len(own) == len(beside) > 0 and all(1 < ratio < 4 for ratio in ratios)


def _guess_figures(choice: Choice) -> None:
    table, headers = choice.table, choice.table.headers
    if "service" not in choice.columns:
        for column in [c for c in _unclaimed(choice, "service") if choice.values(c, choice.probe.duration)]:
            header, lengths = headers[column], choice.values(column, choice.probe.duration)
            timed = header.time_unit or header.speaks_of_time or not all(map(is_number, table.cells(column)))
            daytime = any(map(header.hints, TIMES)) or on_clock(choice, column)
            if timed and not daytime and median(lengths) <= LONGEST_SERVICE:
                choice.guess("service", [column], "it holds lengths of time")
                break
    if not choice.of("demand", "pickup"):
        free = _unclaimed(choice, "demand")
        goods = [c for c in free if headers[c].measure in LOADS or headers[c].hints("demand")]
        if goods:
            key = "pickup" if headers[goods[0]].collects else "demand"
            choice.guess(key, goods[:1], "a word of its header speaks of goods")
        elif f"{COLUMNS}demand" not in choice.outline.assumed:
            choice.assign("demand", [], "no column is the demand, so loads have no limit")
    elif choice.of("demand") and headers[choice.of("demand")[0]].ranks.get("demand", (0,))[0] == 2:
        choice.guess("demand", choice.of("demand"), "no other column is")
    if choice.of("demand") and not choice.of("pickup"):
        free = [c for c in _unclaimed(choice, "demand") if not headers[c].speaks_of_time]
        if taken := [c for c in free if headers[c].collects and not any(map(headers[c].hints, _NO_GOODS))]:
            choice.guess("pickup", taken[:1], "a word of its header speaks of collecting")
    if "priority" in choice.columns:
        name = choice.names(choice.of("priority"))
        choice.ask(f"In {name}, is a higher number more important? It is read so.", "priority", [])


def _guess_collections(choice: Choice) -> None:
    """Take the goods as collected where the sheet's name or headers speak of collecting alone."""
    table, goods = choice.table, choice.of("demand")
    titles = [table.grid.sheet, *(table.titles[column] for column in choice.of(*TIMES, *AXES, "service"))]
    collects = [title for title in titles if says(title, PICKUP - {"laden"})]
    mixed = any(says(title, DELIVERY) for title in (*titles, *(table.titles[column] for column in goods)))
    settled = {"pickup", "demand"} & choice.answered().keys() or choice.of("pickup")
    if goods and collects and not (mixed or settled or kind_columns(table, choice.of(*choice.columns))):
        choice.assign("demand", [])
        choice.assign("pickup", goods, f"the goods are collected, going by {collects[0]!r}")


def _choose_decimal(choice: Choice) -> None:
    table = choice.table
    for column in choice.of("demand", "pickup", "service", "x", "y", "opens", "closes", "priority", "split"):
        read = table.numbers(column)
        for row in table.rows:
            try:
                read(split_unit(row.at(column) or 0)[0])
            except TwoWays as error:
                comma = table.grid.separator == ";" or "," in table.marks
                mark, other = ",." if comma else ".,"
                doubt = f"in {table.place(row, column)}, {error.cause}"
                choice.outline.assume("customers.decimal", mark, doubt)
                question = f"Is {mark!r} the decimal mark? It is read so: {doubt}."
                choice.outline.ask(question, "customers.decimal", other)
                return
            except CellError:
                continue
