"""Asks about values that no round could have."""

from __future__ import annotations

import re
from functools import lru_cache
from statistics import median

from milkrun_core.files.sheets.customers import CustomerSheet
from milkrun_core.files.sheets.customers.positions import FAR, apart, centre
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import Row, text
from milkrun_core.files.sheets.headers.labels import CANCELLED, words_of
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
        if off := [column for column in sheet.table.titles if _calls_off(text(row.at(column)))]:
            question = f"Is the order in {sheet.table.place(row, off[0])} cancelled? It is planned."
            ask(question, "customers.without", {sheet.table.label(off[0]): text(row.at(off[0]))})
            break


@lru_cache(maxsize=4096)
def _calls_off(remark: str) -> bool:
    """Whether a remark may say that its order is not to be served."""
    words = words_of(remark)
    return not CANCELLED.isdisjoint(words) or bool(_NOT_TODAY.search(" ".join(words)))


def _loads(choice: Choice, sheet: CustomerSheet, instance: Instance) -> None:
    loads = [max(each.demand, each.pickup) for each in instance.customers]
    goods = choice.of("demand", "pickup")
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
