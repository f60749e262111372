"""Works out what the columns of a sheet of vehicles hold."""

from __future__ import annotations

import re

from milkrun_core.files.sheets.cells.numbers import CellError, is_number
from milkrun_core.files.sheets.cells.times import clock_cell
from milkrun_core.files.sheets.cells.windows import window_ends
from milkrun_core.files.sheets.grid import Cell, text
from milkrun_core.files.sheets.headers import Header
from milkrun_core.files.sheets.headers.words import NAMINGS
from milkrun_core.files.sheets.labels import DEPOT, FLEET, says, words_of
from milkrun_core.files.sheets.table import Table

CAPACITY = (
    "capac|kapaz|kapac|payload|max load|load limit|nutzlast|zuladung|laadverm|charge utile|portata"
    "|ładown|грузопод|载重|容量|積載"
)
_COST = r"cost|\brates?\b|price|kost|cout|tarif|custo|wage|lohn|\beur\b|成本|费"
_MOST = r"(?=.*(max|limit|longest))"
_FIGURES = {
    "distance_cost": rf"(?=.*({_COST}|\bper\b)).*(km|mile|\bmi\b|distance)",
    "time_cost": rf"(?=.*({_COST}|\bper\b)).*(hour|\bh\b|\bhr\b|\bmin|stunde|\bstd|uur|heure|hora)|hourly",
    "fixed_cost": rf"(?=.*({_COST})).*(fix|fij|vast|day|daily|jour|\btag|\bdag|dia|固定)|^costs?$|^fixed$",
    "": rf"{_COST}|gross|gvw|tare|kerb|curb|empty|leergew|fuel|battery|engine\b|seats|year|mileage|odomet"
    r"|gesamtgew|\b(ptac|zgg|mma|dmc|pbt|mam)\b",
    "speed": "speed|vitesse|geschwindigkeit|tempo medio|snelheid|veloci|predkosc|скорость|速度|mph|km h|kph",
    "trips": r"trips|loops|rounds|runs|tours\b|touren|fahrten|ritten|tournees|rotations|viajes|viaggi",
    "max_stops": "stops|drops|stopps|arrets|paradas",
    "max_driving": "driving|lenkzeit|conduite|rijtijd",
    "max_distance": rf"{_MOST}.*(km|dist|mile|route length)|range|reichweite|autonomi",
    "max_duration": rf"{_MOST}.*(dur|dauer|duur|hours|hrs|time|zeit|shift|\bh\b)|shift (length|duration)"
    "|hours (available|per)|(available|working) hours",
    "capacity": CAPACITY,
}
_COUNT = re.compile(
    r"(^| )(count|qty|quantit\w+|anzahl|aantal|cantidad|quantidade|ilosc|antal"
    r"|количество|数量|台数|how many)( |$)"
    r"|^(number|no|nb|nr|num|nombre|numero) (of|de|di) |^(number|nombre|units|available|fleet size)$"
    r"|available \w+s$|s available$"
)
_BREAK = re.compile(r"break(?!down)|pause|lunch|pauze|descanso|pausa|przerw|\brest\b|休")
_SHIFT = re.compile("shift|hours|schicht|arbeitszeit|dienst|werktijd|turno|horaire|horario|available|班")
_IN_USE = re.compile("available|active|in service|in use|verfugbar|beschikbaar|disponible")


def _spaced(title: str) -> str:
    return " ".join(words_of(re.sub("[€$£]", " cost ", title)))


def _is_range(cell: Cell) -> bool:
    try:
        return bool(window_ends(cell))
    except CellError:
        return False


def _is_daytime(cell: Cell) -> bool:
    return (moment := clock_cell(cell)) is not None and moment.value >= 3 * 3600


def _is_serial(numbers: list[int]) -> bool:
    """Whether the numbers under a header such as `Number` name the vehicles, and do not count them."""
    return min(numbers) > 99 or (len(numbers) > 2 and numbers == [*range(1, len(numbers) + 1)])


def _key(header: Header, cells: list[Cell]) -> str:
    """Return what a column holds, going by its header and by the form of its cells."""
    title = _spaced(header.title)
    ranged = all(_is_range(cell) and not is_number(cell) for cell in cells)
    figures = all(clock_cell(cell) or text(cell)[0].isdigit() or is_number(cell) for cell in cells)
    ends = [key for key in ("opens", "closes") if says(header.title, NAMINGS[key].sure | NAMINGS[key].likely)]
    end = next(iter(ends), "")
    if _BREAK.search(title) and figures:
        part = "window" if ranged else end or "opens" * title.endswith(" at")
        return f"break_{part}" if part else "break"
    if axis := next((key for key in ("lat", "lon", "x", "y") if key in header.ranks), ""):
        return axis if header.side != "to" else ""
    if ranged and (_SHIFT.search(title) or header.hints("window") or ":" in text(cells[0])):
        return "window"
    if figures:
        for key, pattern in _FIGURES.items():
            if re.search(pattern, title):
                return key
        if end and not header.measure and "date" not in title:
            return end
        whole = all(text(cell).isdecimal() for cell in cells)
        serial = whole and "id" in header.ranks and _is_serial([int(text(cell)[:9]) for cell in cells])
        counts = _COUNT.search(title) and header.measure in ("", "pieces") and not header.time_unit
        if counts and whole and not serial:
            return "count"
        if header.measure or "demand" in header.ranks:
            return "capacity"
    if says(header.title, DEPOT | {"base", "home", "standort"}) or (end and not figures):
        return "end" if end == "closes" else "reload_at" if "reload" in title else "start"
    if header.hints("skills") or re.search("features|capabilit", title):
        return "skills"
    if "status" in header.ranks or _IN_USE.fullmatch(title):
        return "status"
    return "date" if "date" in header.ranks else ""


def fleet_columns(table: Table) -> dict[str, list[int]]:
    """Return the columns of each key of a vehicle."""
    found: dict[str, list[int]] = {}
    for column, header in table.headers.items():
        if header.stem == "van" and not any(each.stem == "tot" for each in table.headers.values()):
            continue  # This is the vehicle, and not the Dutch for "from".
        key = _key(header, cells) if (cells := table.cells(column)) else ""
        if key == "capacity" or (key and key not in found):
            found.setdefault(key, []).append(column)
    found.get("capacity", []).sort(key=lambda c: not re.search(CAPACITY, _spaced(table.titles[c])))
    used = {column for group in found.values() for column in group}
    # Whatever they are headed, two columns of times of day in a list of vehicles are the shift.
    timed = [c for c in table.titles if table.cells(c) and all(map(_is_daytime, table.cells(c)))]
    timed = [c for c in timed if c not in used or [c] in (found.get("opens"), found.get("closes"))]
    if len(timed) == 2 and "window" not in found and not found.keys() >= {"opens", "closes"}:
        found["opens"], found["closes"] = timed[:1], timed[1:]
        used.update(timed)
    free = [column for column in table.titles if column not in used and table.cells(column)]
    worded = [column for column in free if not any(map(is_number, table.cells(column)))]
    distinct = [c for c in worded if len(set(map(text, table.cells(c)))) == len(table.rows)]
    numbered = [c for c in free if "id" in table.headers[c].ranks or says(table.titles[c], FLEET)]
    ids = distinct[:1] * (distinct[:1] == worded[:1]) or numbered or worded
    return found | ({"id": ids[:1]} if ids else {})


def is_fleet(table: Table) -> bool:
    """Whether a table lists vehicles, going by the name of its sheet or by its headers."""
    if any(re.match(CAPACITY, _spaced(text(row.at(0)))) for row in table.rows[:20]):
        return False  # It has a row for each property, and not for each vehicle.
    if not fleet_columns(table).keys() - {"id", "lat", "lon", "x", "y"}:
        return says(table.grid.sheet, FLEET)
    first = next(iter(table.titles.values()))
    held = any(re.search(f"{CAPACITY}|shift|schicht", _spaced(title)) for title in table.titles.values())
    looks = held or says(first, FLEET)
    return says(table.grid.sheet, FLEET) or (looks and not says(table.grid.sheet, DEPOT))
