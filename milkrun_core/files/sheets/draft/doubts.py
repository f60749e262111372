"""Asks about values that no round could have."""

from __future__ import annotations

import re
from functools import lru_cache
from statistics import median

from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.cells.positions import FAR, apart, centre
from milkrun_core.files.sheets.customers import CustomerSheet
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import Cell, Row, text
from milkrun_core.files.sheets.labels import CANCELLED, words_of
from milkrun_core.model.instance import Instance

SLOWEST, FASTEST = 3, 130
"""Speeds in km/h."""
_NOT_TODAY = re.compile(
    r"on hold|^hold\b|postpone|resched|rebook|no (delivery|order|visit)|(not|don t) (deliver|visit|send|go)"
    r"|not (today|needed|required)|closed today|^skip$|holiday|already delivered|duplicate"
    r"|nicht liefern|keine lieferung|entfallt|urlaub|ne pas livrer|niet leveren|no entregar"
)


def ask_about_values(choice: Choice, sheet: CustomerSheet, instance: Instance) -> None:
    """Ask about each kind of value that is unlikely to be meant, once."""
    ask, customers, clock = choice.outline.ask, instance.customers, instance.clock
    shifts = [each.shift or (0, instance.period) for each in instance.vehicles]
    most = max(end - start for start, end in shifts)
    longest = max(range(len(customers)), key=lambda index: customers[index].service[-1])
    service, place = customers[longest].service[-1], sheet.locate(longest, "service")
    if service > most or (clock.start is not None and service > clock.duration("5:00")):
        ask(f"Does the service in {place} take {clock.span(service)}? If not, give its `units`.")
    size, travel = instance.fleet_size(), instance.travel
    if "vehicles" in choice.outline.values and size > max(20, 5 * len(customers)):
        ask(f"Are there {size:,} vehicles for {len(customers)} stops? If not, correct each `count`.")
    if instance.depot.lat is not None and travel.typical is None and not SLOWEST <= travel.speed <= FASTEST:
        ask(f"Do the vehicles drive at {travel.speed:g} km/h?", "travel.speed", 45)
    _loads(choice, sheet, instance)
    points = [each.point for each in customers if each.point]
    if len(points) > 2 and len(set(points)) == 1:
        place = sheet.locate(0, "lat")
        ask(f"Is every order at the same position, that of {place}? If not, name other `columns`.")
    elif len(points) == len(customers) > 2 and instance.depot.lat is not None:
        middle = centre(points)
        gaps = [apart(point, middle) for point in points]
        if max(gaps) > max(FAR, 20 * median(gaps)):
            place = sheet.locate(gaps.index(max(gaps)), "lat")
            ask(f"Is the position in {place} right? It is about {max(gaps) * 100:,.0f} km from the others.")
    first: dict[object, Row] = {}
    for row, each in zip(sheet.rows, customers, strict=True):
        stop = (each.name or each.id, each.point, each.window, each.to, bool(each.pickup))
        twin = first.setdefault(stop if choice.of("name") else tuple(row.cells), row)
        if twin is not row:
            ask(
                f"Are rows {twin.number} and {row.number} two orders? They are for one customer at one time, "
                "and each is planned as a stop with its own service. If not, make one row of them."
            )
            break
    for row in sheet.rows:
        if off := [c for c in sheet.table.titles if _calls_off(row.at(c))]:
            question = f"Is the order in {sheet.table.place(row, off[0])} cancelled? It is planned."
            ask(question, "customers.without", {sheet.table.label(off[0]): text(row.at(off[0]))})
            break


@lru_cache(maxsize=4096)
def _calls_off(cell: Cell) -> bool:
    """Whether a remark may say that its order is not to be served."""
    words = words_of(cell) if isinstance(cell, str) and not is_number(cell) else []
    return not CANCELLED.isdisjoint(words) or bool(_NOT_TODAY.search(" ".join(words)))


def _loads(choice: Choice, sheet: CustomerSheet, instance: Instance) -> None:
    loads = [max(each.demand, each.pickup) for each in instance.customers]
    goods, ask = choice.of("demand", "pickup"), choice.outline.ask
    idle = [row for row in sheet.rows if not choice.loaded(row) and any(text(row.at(c)) for c in goods)]
    if 0 < len(idle) < len(loads):
        place = sheet.table.place(idle[0], goods[0])
        question = f"Is an order of 0, as in {place}, to be visited? It is planned."
        choice.outline.ask(question, "customers.without", {sheet.table.label(goods[0]): 0})
    rooms = [each.capacity for each in instance.vehicles if each.capacity]
    for dimension, column in enumerate(choice.of("demand") or choice.of("pickup")):
        values = [load[dimension] if load else 0 for load in loads]
        most, room = max(values), max((each[dimension] for each in rooms), default=0)
        place = sheet.table.place(sheet.rows[values.index(most)], column)
        usual, remedy = [value for value in values if value], "If not, correct `capacity`."
        if room and most > room:
            question = f"Is the order of {most:g} in {place} in the unit of the vehicles?"
            ask(f"{question} The largest holds {room:g}. If it is, give the order `split`. {remedy}")
        elif 0 < 100 * sum(values) < room and "vehicles" in choice.outline.values:
            question = f"Is {choice.names([column])} in the unit of the vehicles?"
            ask(f"{question} All orders together are {sum(values):g}, and one holds {room:g}. {remedy}")
        elif len(usual) > 2 and most > 500 * median(usual):
            ask(f"Is the order of {most:g} in {place} right? A usual one is {median(usual):g}.")
