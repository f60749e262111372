"""Asks about values that can be read, but are unlikely to be meant. Each kind is asked about once."""

from __future__ import annotations

import re
from statistics import median

from milkrun_core.files.sheets.cells.dates import DATE
from milkrun_core.files.sheets.cells.positions import FAR, apart, centre
from milkrun_core.files.sheets.cells.units import UNITS
from milkrun_core.files.sheets.customers import CustomerSheet
from milkrun_core.files.sheets.draft.orders.choice import Choice
from milkrun_core.files.sheets.grid import Row, quoted, squash, text
from milkrun_core.files.sheets.questions import DraftAnswer, Topic
from milkrun_core.files.sheets.words import FLEET, group, says, words_of
from milkrun_core.model.instance import Instance

_MEASURES = group("weight_units") | group("volume_units") | {"seconds", "minutes", "miles", "utc"}
MOST_TRIPS = 10
SLOWEST, FASTEST = 3, 130
"""Speeds in km/h."""


def _ask(choice: Choice, subject: str, question: str, *others: DraftAnswer) -> None:
    choice.keys.ask(subject, question, *others, topic=Topic.CHECK)


def check_rows(choice: Choice, sheet: CustomerSheet) -> None:
    """Ask about hidden orders, and about the lines around the orders that may bear on them."""
    table, orders = choice.table, sheet.rows
    if hidden := [row for row in orders if row.number in table.grid.folded]:
        question = f"Are hidden orders, such as the one in {table.place(hidden[0])}, to be served?"
        _ask(choice, "hidden rows", f"{question} They are planned. If not, delete them.")
    for row in table.asides:
        line = " ".join(filter(None, map(text, row.cells)))
        said = f"{quoted(line)} in {table.place(row)}"
        if orders[0].number < row.number < orders[-1].number:
            question = f"Does {said} set the orders below it apart, or is it an order without a position?"
            _ask(choice, "heading", f"{question} It is passed over, and they are planned like those above.")
        elif row.number > table.top.number or _is_setting(row, line):
            subject = f"row {row.number}"
            if row.number > orders[-1].number:
                subject, said = "last lines", f"{said}, or a line under it,"
            _ask(choice, subject, f"Does {said} hold for this round? If it does, write it in the instance.")


def _is_setting(row: Row, line: str) -> bool:
    """Whether a line above the table gives a value or a unit, and is more than a title with a date."""
    rest = DATE.sub("", line)
    labelled = ":" in rest or sum(cell is not None for cell in row.cells) > 1
    counted = [
        word for word in re.findall(r"\d ?([^\W\d]+)", rest) if squash(word) in UNITS or says(word, FLEET)
    ]
    measured = [word for word in words_of(rest) if len(word) > 1 and word in _MEASURES]
    return bool(counted or measured or (labelled and re.search(r"\d", rest)))


def check_values(choice: Choice, sheet: CustomerSheet, instance: Instance) -> None:
    """Check the services, the fleet, the loads and the positions."""
    customers, clock, travel = instance.customers, instance.clock, instance.travel
    shifts = [each.shift or (0, instance.period) for each in instance.vehicles]
    longest = max(range(len(customers)), key=lambda index: customers[index].service[-1])
    service, place = customers[longest].service[-1], sheet.locate(longest, "service")
    if service > max(end - start for start, end in shifts) or (
        clock.start and service > clock.duration("5:00")
    ):
        _ask(
            choice,
            "service",
            f"Does the service in {place} take {clock.span(service)}? If not, give its `units`.",
        )
    size = instance.fleet_size()
    if "vehicles" in choice.keys.values and size > max(20, 5 * len(customers)):
        _ask(
            choice,
            "count",
            f"Are there {size:,} vehicles for {len(customers)} stops? If not, correct `count`.",
        )
    if instance.depot.lat is not None and travel.typical is None and not SLOWEST <= travel.speed <= FASTEST:
        usual = DraftAnswer("Take 45 km/h", {"travel.speed": 45})
        _ask(choice, "speed", f"Do the vehicles drive at {travel.speed:g} km/h?", usual)
    if (trips := max(each.trips for each in instance.vehicles)) > MOST_TRIPS:
        _ask(choice, "trips", f"May a vehicle reload for {trips} trips a day? If not, correct `trips`.")
    if (
        most := max(each.max_duration or each.max_driving or 0 for each in instance.vehicles)
    ) > instance.period:
        _ask(choice, "limit", f"Is the vehicles' limit of {clock.span(most)} for one round? It is read so.")
    if instance.depots and not any(each.start for each in instance.vehicles):
        _ask(
            choice,
            "depots",
            f"Do all vehicles start at {instance.depot.id!r}? If not, give each its `start`.",
        )
    offered = {skill for each in instance.vehicles for skill in each.skills}
    for skill in sorted({skill for each in customers for skill in each.skills} - offered)[:1]:
        _ask(choice, "skills", f"Must a vehicle have {skill!r}? An order needs it, and no vehicle has it.")
    _check_loads(choice, sheet, instance)
    _check_positions(choice, sheet, instance)
    first: dict[object, Row] = {}
    for row, each in zip(sheet.rows, customers, strict=True):
        stop = (each.name or each.id, each.point, each.window, each.to, bool(each.pickup))
        twin = first.setdefault(stop if choice.of("name") else tuple(row.cells), row)
        if twin is not row:
            read = (
                "They are for one customer at one time, and each is planned as a stop with its own service."
            )
            _ask(choice, "twins", f"Are rows {twin.number} and {row.number} two orders? {read}")


def _check_positions(choice: Choice, sheet: CustomerSheet, instance: Instance) -> None:
    points, depot = [each.point for each in instance.customers if each.point], instance.depot.point
    if len(points) > 2 and len(set(points)) == 1:
        _ask(choice, "position", f"Is every order at the same position, that of {sheet.locate(0, 'lat')}?")
    elif len(points) == len(instance.customers) and depot and instance.depot.lat is not None:
        middle = centre(points)
        gaps = [apart(point, middle) for point in points]
        far = max(FAR, 20 * median(gaps))
        if max(gaps) > far:
            place, length = sheet.locate(gaps.index(max(gaps)), "lat"), max(gaps) * 100
            _ask(
                choice,
                "position",
                f"Is the position in {place} right? It is about {length:,.0f} km from the others.",
            )
        if (gap := apart(depot, middle)) > far:
            _ask(
                choice,
                "depot",
                f"Is the depot's position right? It is about {gap * 100:,.0f} km from the orders.",
            )


def _check_loads(choice: Choice, sheet: CustomerSheet, instance: Instance) -> None:
    loads = [max(each.demand, each.pickup) for each in instance.customers]
    goods = choice.of("demand", "pickup")
    idle = [row for row in sheet.rows if goods and not choice.loaded(row)]
    if 0 < len(idle) < len(loads):
        question = f"Is an order with no goods, as in {sheet.table.place(idle[0], goods[0])}, to be visited?"
        leave = [DraftAnswer("Leave them out", choice.rule("without", goods[0], ["0", ""]))] * (
            len(goods) == 1
        )
        _ask(choice, "no goods", f"{question} It is planned.", *leave)
    rooms = [each.capacity for each in instance.vehicles if each.capacity]
    for dimension, column in enumerate(choice.of("demand") or choice.of("pickup")):
        values = [load[dimension] if load else 0 for load in loads]
        most, room = max(values), max((each[dimension] for each in rooms), default=0)
        place, subject = sheet.table.place(sheet.rows[values.index(most)], column), sheet.table.label(column)
        usual = [value for value in values if value]
        if room and most > room:
            question = f"Is the order of {most:g} in {place} in the unit of the vehicles?"
            _ask(choice, subject, f"{question} The largest holds {room:g}. If it is, give the order `split`.")
        elif 0 < 100 * sum(values) < room and "vehicles" in choice.keys.values:
            question = f"Is {choice.names([column])} in the unit of the vehicles?"
            _ask(
                choice,
                subject,
                f"{question} All orders together are {sum(values):g}, and one holds {room:g}.",
            )
        elif len(usual) > 2 and most > 500 * median(usual):
            _ask(
                choice,
                subject,
                f"Is the order of {most:g} in {place} right? A usual one is {median(usual):g}.",
            )
