"""Chooses the columns that say where an order is, and where it goes if a row has two positions."""

from __future__ import annotations

from statistics import median

from milkrun_core.files.sheets.cells.positions import looks_swapped
from milkrun_core.files.sheets.customers.reader import RowReader
from milkrun_core.files.sheets.draft.orders.choice import COLUMNS, TIMES, Choice
from milkrun_core.files.sheets.draft.travel import depot_name
from milkrun_core.files.sheets.headers import AXES
from milkrun_core.files.sheets.questions import DraftAnswer

Side = dict[str, list[int]]


def choose_positions(choice: Choice) -> None:
    """Settle the position of each order."""
    if not choice.answered.keys() & set(AXES):
        _choose_sides(choice)
    columns = choice.columns
    if "x" in columns and "y" in columns:
        x, y = columns["x"], columns["y"]
        if None not in (middle_degrees(choice, x[0]), middle_degrees(choice, y[0])) and not choice.of("to_x"):
            for plane, globe, axis in (("x", "lon", x), ("y", "lat", y)):
                choice.assign(plane, [])
                choice.assign(globe, axis, f"{choice.names(axis)} looks like degrees")
            swapped = {COLUMNS + "lat": choice.labels(x), COLUMNS + "lon": choice.labels(y)}
            question = (
                f"Is {choice.names(y)} the latitude and {choice.names(x)} the longitude? It is read so."
            )
            choice.keys.ask(
                "lat",
                question,
                DraftAnswer("Swap them", swapped | {COLUMNS + "x": None, COLUMNS + "y": None}),
            )
    elif "coordinates" not in columns and not {"lat", "lon"} <= columns.keys():
        _guess_degrees(choice)
    if {"lat", "lon"} <= columns.keys():
        lat, lon = columns["lat"], columns["lon"]
        middle = middle_degrees(choice, lat[0]), middle_degrees(choice, lon[0])
        if middle[0] is not None and middle[1] is not None and looks_swapped((middle[0], middle[1]), None):
            place = choice.table.place(choice.table.rows[0], lat[0])
            choice.assign("lat", lon, f"latitude and longitude look swapped, as in {place}")
            choice.assign("lon", lat)
    if "place" in columns and choice.of(*AXES):
        choice.assign("place", [])


def middle_degrees(choice: Choice, column: int) -> float | None:
    """Return the middle of a column that looks like degrees within one region."""
    values: list[float] = choice.values(column, choice.probe.degrees)
    precise = sum(round(value, 2) != value for value in values)
    if not values or 3 * precise < 2 * len(values) or abs(middle := median(values)) > 180:
        return None
    return middle if median(abs(value - middle) for value in values) < min(2, abs(middle) + 1) else None


def _guess_degrees(choice: Choice) -> None:
    headers = choice.table.headers
    free = [
        c for c in choice.free() if middle_degrees(choice, c) is not None and "demand" not in headers[c].ranks
    ]
    missing = [key for key in ("lat", "lon") if key not in choice.columns]
    if len(missing) == 2:
        free = next(([column, column + 1] for column in free if column + 1 in free), [])
        free.sort(key=lambda column: headers[column].hints("lon") - headers[column].hints("lat"))
    for key, column in zip(missing, free, strict=False):
        choice.guess(key, [column], "it looks like degrees")
    for column in choice.free() if not choice.of(*AXES) else ():
        points = choice.values(column, choice.probe.point)
        if any(round(lat, 2) != lat and abs(lat) <= 90 for lat, _ in points):
            choice.guess("coordinates", [column], "it holds pairs of degrees")
            break


def _side(choice: Choice, keys: tuple[str, ...], *sides: str) -> Side:
    """Return, for each key, the first column that names it on the first of these sides that has one."""
    table, found = choice.table, {}
    for key in keys:
        named = [c for c, header in table.headers.items() if key in header.ranks and table.cells(c)]
        named = [c for c in named if choice.fits(key, c) and c not in choice.ignored]
        if columns := [c for side in sides for c in named if table.headers[c].side == side]:
            found[key] = columns[:1]
    return found


def _choose_sides(choice: Choice) -> None:
    """Settle rows with two positions. One that all rows share is the depot; else they are shipments."""
    origin, destination = _side(choice, AXES, "from", ""), _side(choice, AXES, "to", "")
    whole = any(origin.keys() >= pair for pair in ({"lat", "lon"}, {"x", "y"}, {"coordinates"}))
    if not whole or origin.keys() != destination.keys() or any(origin[k] == destination[k] for k in origin):
        return
    rows = choice.table.rows
    shared = [
        len({tuple(row.at(c) for (c,) in side.values()) for row in rows} - {(None,) * len(side)}) == 1
        for side in (origin, destination)
    ]
    own, other = (destination, origin) if shared[0] else (origin, destination)
    for key, columns in own.items():
        choice.assign(key, columns)
    labels = ("name", "address")
    if any(shared):
        reader = RowReader(choice.table, other, choice.probe.cycle, decimal=".")
        point = next(filter(None, map(reader.keys, rows)), {})
        columns = [column for (column,) in other.values()]
        why = f"every row has this position in {choice.names(columns)}"
        choice.keys.assume("depot", {"id": depot_name(choice.taken()), **point}, why)
        labelled = [choice.table.label(column) for column in columns]
        choice.keys.add("customers.ignore", labelled, "these are copied to `depot`")
    else:
        for key, columns in (other | _side(choice, (*labels, "service", *TIMES), "to")).items():
            if columns == choice.columns.get(key) or key in TIMES:
                choice.assign(key, _side(choice, (key,), "from", "").get(key, []))
            why = "each row is a shipment, which is put down here" if key in AXES else ""
            choice.assign(f"to_{key}", columns, why)
    for key, columns in _side(choice, (*labels, *TIMES, "service"), "to" if shared[0] else "from").items():
        choice.assign(key, columns)
    if not shared[0] and "pickup" not in choice.columns and "demand" in choice.columns:
        choice.assign("pickup", choice.columns["demand"], "the goods are collected at each origin")
        choice.assign("demand", [])
