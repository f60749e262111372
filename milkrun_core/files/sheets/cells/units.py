"""The units that headers and cells name, and how they convert."""

# ruff: noqa: RUF001

from __future__ import annotations

import re
from typing import NamedTuple

from milkrun_core.files.sheets.cells.numbers import is_number
from milkrun_core.files.sheets.grid import Cell, squash, text


class Unit(NamedTuple):
    """A unit of a `measure`, such as weight. Its `size` is in kg, litres, km, km/h or seconds."""

    name: str
    measure: str
    size: float = 1


_SPELLINGS = {
    Unit("s", "time"): "sec secs second seconds secondes sek sekunden seconden seg segundos secondi сек 秒",
    Unit("min", "time", 60): "mins mn minute minutes minuten minutos minuti minut minuter minuty dk dakika "
    "perc minutter мин минут λεπτά 分钟 分 분",
    Unit("h", "time", 3600): "hr hrs hour hours std stunden heures horas ore uur uren godz tim ч час 小时",
    Unit("hhmm", "clock"): "hmm hhmmss hmmss hmin",
    Unit("mmss", "clock"): "mss minsec minsek minsecs minssecs",
    Unit("kg", "weight"): "kgs kilo kilos kilogram kilograms kilogramm kgm кг 千克 公斤",
    Unit("g", "weight", 1e-3): "gr gram grams gramm grammes gramos г 克",
    Unit("t", "weight", 1000): "ton tons tonne tonnes tonnen toneladas tonnellate tn mt т тонн 吨 トン",
    Unit("quintals", "weight", 100): "qli quintali quintaux dt",
    Unit("lb", "weight", 0.45359237): "lbs pound pounds",
    Unit("oz", "weight", 0.45359237 / 16): "ounces",
    Unit("l", "volume"): "lt ltr litre litres liter liters litros litri dm3 л 升",
    Unit("ml", "volume", 1e-3): "cm3",
    Unit("hl", "volume", 100): "hectolitres hektoliter",
    Unit("m3", "volume", 1000): "cbm mc cum cubicmetres cubicmeters м3 立方米 方",
    Unit("ft3", "volume", 28.316846592): "cuft cft cbf cubicfeet",
    Unit("gal", "volume", 3.785411784): "gallon gallons",
    Unit("km", "length"): "kms kilometres kilometers kilometer км 公里",
    Unit("m", "length", 1e-3): "metres meters meter",
    Unit("cm", "length", 1e-5): "",
    Unit("mm", "length", 1e-6): "",
    Unit("mi", "length", 1.609344): "mile miles",
    Unit("km/h", "speed"): "kph kmph kmu kmhr кмч",
    Unit("mph", "speed", 1.609344): "mih milesperhour",
    Unit("m/s", "speed", 3.6): "mps",
    Unit("degrees", "angle"): "deg",
    Unit("pallets", "pallets"): "pallet pal plt plts palette palettes paletten palets palety pallar bancali "
    "paller pallets pedane paletes tarimas raklap paleți паллет паллеты stellplätze stpl skids 托盘 パレット",
    Unit("pieces", "pieces"): "piece pcs pc stk st stück stuks units unit unité unidades pz szt ea шт 件 個 "
    "ks kpl db buc",
    Unit("boxes", "boxes"): "box cases case cartons carton ctn crates crate kisten kratten cajas caisses "
    "caixas kasser lådor kartons dozen casse cartoni skrzynki коробки koli 箱 ケース 박스",
    Unit("parcels", "parcels"): "parcel packages package pkgs colis colli pakete bultos",
    Unit("cages", "cages"): "cage rolls rollcages rolcontainers rollcontainer trolleys chariots chariot",
}
UNITS = {squash(word): unit for unit, words in _SPELLINGS.items() for word in (unit.name, *words.split())}
"""Each unit by its squashed spellings."""
COUNTS = frozenset(("pallets", "pieces", "boxes", "parcels", "cages"))
LOADS = COUNTS | {"weight", "volume"}
"""The measures in which goods are given."""

_WITH_UNIT = re.compile(r"(.*?\d) ?([^\W\d]\w{0,12})\.?")


def split_unit(cell: Cell) -> tuple[Cell, Unit | None]:
    """Take `12 kg` apart."""
    match = _WITH_UNIT.fullmatch(text(cell)[:60]) if isinstance(cell, str) and not is_number(cell) else None
    return (match[1], unit) if match and (unit := UNITS.get(squash(match[2]))) else (cell, None)


def convert(value: float, source: Unit | None, target: Unit | None) -> float:
    """Return a value in the `target` unit. It is unchanged unless both units are of one measure."""
    if source is None or target is None or source == target or source.measure != target.measure:
        return value
    return float(f"{value * source.size / target.size:.10g}")
