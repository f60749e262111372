"""Asks about values that no round could have, and about unread columns that look as if they mattered."""

from __future__ import annotations

from collections import Counter
from statistics import median
from typing import Any

from milkrun_core.files.sheets.customers import CustomerSheet
from milkrun_core.files.sheets.customers.positions import FAR, apart, centre
from milkrun_core.files.sheets.draft.orders.choice import TIMES, Choice
from milkrun_core.files.sheets.draft.orders.columns import on_clock
from milkrun_core.files.sheets.draft.orders.logs import is_stamp
from milkrun_core.files.sheets.grid import quoted, text
from milkrun_core.files.sheets.headers.labels import CANCELLED, words_of
from milkrun_core.files.sheets.numbers import is_number
from milkrun_core.model.instance import Instance

SLOWEST, FASTEST = 3, 130
"""Speeds in km/h."""


def ask_about_columns(choice: Choice) -> None:
    """Ask about each unread column that holds times or quantities."""
    table = choice.table
    rules = {name for key in ("where", "without", "pickups") for name in getattr(choice.spec(), key)}
    asked = " ".join(question.text for question in choice.outline.questions())
    weightless = not choice.of("demand", "pickup")
    for column in choice.free():
        header, cells, name = table.headers[column], table.cells(column), choice.names([column])
        if header.foreign or name in asked or is_stamp(header.title):
            continue
        unread = f"{name} is not read; it holds values such as {quoted(cells[0])}."
        figures = all(map(is_number, cells)) and not header.ranks.keys() & {
            "id",
            "address",
            "phone",
            "lat",
            "lon",
        }
        unfit = [
            key for key in ("demand", "service", *TIMES, "priority", "release", "due") if key in header.ranks
        ]
        if on_clock(choice, column):
            key = "closes" if header.hints("closes") or "opens" in choice.columns else "opens"
            choice.ask(f"{unread} Does a window depend on these times?", key, [*choice.of(key), column])
        elif table.label(column) in rules or choice.holds_dates(column):
            continue
        elif unfit and not choice.fits(unfit[0], column):
            choice.outline.ask(
                f"{unread} Is it the `{unfit[0]}`? If so, write its cells as numbers or times."
            )
        elif figures and not choice.of(*TIMES) and _are_hours(choice, column):
            choice.ask(
                f"{unread} Is it the hour at which a window opens, with the close beside it?",
                "opens",
                [column],
            )
        elif figures and not header.time_unit and (header.measure or header.hints("demand") or weightless):
            choice.ask(f"{unread} Is it a load?", "demand", [*choice.of("demand"), column])
        elif (figures or header.time_unit) and (header.time_unit or header.hints("service")):
            choice.ask(f"{unread} Is it the time spent at a stop?", "service", [column])
        elif key := next((key for key in TIMES if header.hints(key) and choice.fits(key, column)), ""):
            choice.ask(f"{unread} Does a window depend on it?", key, [*choice.of(key), column])


def _are_hours(choice: Choice, column: int) -> bool:
    """Whether a column and the next hold rising pairs of numbers that could be hours of the day."""
    if column + 1 not in choice.free():
        return False
    opens, closes = (choice.values(c, choice.probe.number) for c in (column, column + 1))
    return len(opens) == len(closes) > 0 and all(4 <= a < b <= 24 for a, b in zip(opens, closes, strict=True))


def ask_about_values(choice: Choice, sheet: CustomerSheet, instance: Instance) -> None:
    """Ask about each kind of value that is unlikely to be meant, once."""
    ask, customers, clock = choice.outline.ask, instance.customers, instance.clock
    shift = max(
        end - start for start, end in (each.shift or (0, instance.period) for each in instance.vehicles)
    )
    longest = max(range(len(customers)), key=lambda index: customers[index].service[-1])
    if (service := customers[longest].service[-1]) > min(
        shift, clock.duration("5:00") if clock.start is not None else shift
    ):
        ask(
            f"Does the service in {sheet.locate(longest, 'service')} take {clock.span(service)}? "
            "If not, give its `units`."
        )
    if "vehicles" in choice.outline.values and instance.fleet_size() > max(20, 5 * len(customers)):
        ask(
            f"Are there {instance.fleet_size():,} vehicles for {len(customers)} stops? "
            "If not, correct each `count`."
        )
    if (
        instance.depot.lat is not None
        and instance.travel.typical is None
        and not SLOWEST <= instance.travel.speed <= FASTEST
    ):
        ask(f"Do the vehicles drive at {instance.travel.speed:g} km/h?", "travel.speed", 45)
    _loads(choice, sheet, instance)
    points = [each.point for each in customers if each.point]
    if len(points) > 2 and len(set(points)) == 1:
        ask(
            f"Is every order at the same position, that of {sheet.locate(0, 'lat')}? "
            "If not, name other `columns`."
        )
    elif len(points) == len(customers) > 2 and instance.depot.lat is not None:
        middle = centre(points)
        gaps = [apart(point, middle) for point in points]
        if max(gaps) > max(FAR, 20 * median(gaps)):
            place = sheet.locate(gaps.index(max(gaps)), "lat")
            ask(f"Is the position in {place} right? It is about {max(gaps) * 100:,.0f} km from the others.")
    rows = Counter[tuple[Any, ...]](tuple(row.cells) for row in sheet.rows)
    if twins := [row for row in sheet.rows if rows[tuple(row.cells)] > 1]:
        same = [row.number for row in twins if row.cells == twins[0].cells]
        ask(
            f"Are rows {same[0]} and {same[1]} two orders? "
            "They are alike in every cell, and both are planned."
        )
    for row in sheet.rows:
        worded = (c for c, cell in enumerate(row.cells) if isinstance(cell, str) and not is_number(cell))
        if (
            column := next((c for c in worded if CANCELLED.intersection(words_of(text(row.at(c))))), None)
        ) in sheet.table.titles:
            question = f"Is the order in {sheet.table.place(row, column)} cancelled? It is planned."
            ask(question, "customers.without", {sheet.table.label(column or 0): text(row.at(column or 0))})
            break


def _loads(choice: Choice, sheet: CustomerSheet, instance: Instance) -> None:
    loads = [max(each.demand, each.pickup) for each in instance.customers]
    rooms = [each.capacity for each in instance.vehicles if each.capacity]
    for dimension, column in enumerate(choice.of("demand") or choice.of("pickup")):
        values = [load[dimension] if load else 0 for load in loads]
        most, room = max(values), max((each[dimension] for each in rooms), default=0)
        place = sheet.table.place(sheet.rows[values.index(most)], column)
        if room and most > room:
            choice.outline.ask(
                f"Is the order of {most:g} in {place} in the unit of the vehicles? "
                f"The largest holds {room:g}. "
                "If it is, give the order `split`; if not, correct `capacity`."
            )
        elif 0 < 100 * sum(values) < room and "vehicles" in choice.outline.values:
            choice.outline.ask(
                f"Is {choice.names([column])} in the unit of the vehicles? "
                f"All orders together are {sum(values):g}, "
                f"and one vehicle holds {room:g}. If not, correct `capacity`."
            )
        elif len(given := [value for value in values if value]) > 2 and most > 500 * median(given):
            choice.outline.ask(
                f"Is the order of {most:g} in {place} right? A usual one is {median(given):g}."
            )
