"""Reads what a dispatcher types into a form as a sheet's cells are read, and asks where that is in doubt."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, Field

from milkrun_core.files.sheets.cells import typed
from milkrun_core.files.sheets.cells.numbers import Numbers
from milkrun_core.files.sheets.cells.times import face
from milkrun_core.files.sheets.cells.typed import CellError, Doubt
from milkrun_core.model.clock import DAY, SECONDS
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Instance
from milkrun_core.model.values import LARGEST
from milkrun_core.service.clock import DayClock, LocalTime

T = TypeVar("T")
FieldType = Literal["number", "count", "load", "duration", "time", "past", "window", "position"]
Value = float | list[float] | list[tuple[float, float]] | dict[str, float]


class Typed(BaseModel):
    """The text of a field. A window has a second, for its close."""

    name: str
    type: FieldType
    texts: Annotated[list[Annotated[str, Field(max_length=200)]], Field(min_length=1, max_length=2)]


class Query(BaseModel):
    """Why a field was not read. Each of `choices` holds texts that would settle it."""

    name: str
    words: str
    choices: list[list[str]]


class Understood(BaseModel):
    """The values of a form as an event takes them, by the name of the field."""

    values: dict[str, Value]
    queries: list[Query]


class _Unsure(Exception):
    def __init__(self, words: str, choices: list[list[str]]) -> None:
        self.words, self.choices = words, choices


def read_fields(fields: Sequence[Typed], instance: Instance, clock: DayClock, now: float) -> Understood:
    """Read a form at the moment `now`."""
    reader, read = _Reader(instance, clock, now), Understood(values={}, queries=[])
    for field in fields:
        try:
            read.values[field.name] = reader.read(field)
        except CellError as error:
            words = ". ".join(filter(None, (error.cause, error.remedy)))
            read.queries.append(Query(name=field.name, words=words, choices=[]))
        except _Unsure as doubt:
            read.queries.append(Query(name=field.name, words=doubt.words, choices=doubt.choices))
    return read


def read_time(text: str, instance: Instance, clock: DayClock) -> float:
    """Read one time of the cycle, or raise an `InputError` that says what to type instead."""
    try:
        return _Reader(instance, clock, 0).time(text.strip())
    except CellError as error:
        raise InputError(error.cause, remedy=error.remedy) from None
    except _Unsure as doubt:
        choices = " or ".join(texts[0] for texts in doubt.choices)
        raise InputError(f"{doubt.words}? Write {choices}.") from None


def _sure(value: T | Doubt[T], texts: Callable[[str], list[str]] = lambda written: [written]) -> T:
    if isinstance(value, Doubt):
        raise _Unsure(f"Which is meant by “{value.typed}”", [texts(one.written) for one in value.readings])
    return value


class _Reader:
    def __init__(self, instance: Instance, clock: DayClock, now: float) -> None:
        self._instance, self._clock, self._calendar, self._now = instance, instance.clock, clock, now

    def read(self, field: Typed) -> Value:
        text = field.texts[0].strip()
        if field.type == "window":
            return self.window(text, field.texts[-1].strip())
        readers: dict[FieldType, Callable[[str], Value]] = {
            "number": self.number,
            "count": self.count,
            "load": self.load,
            "duration": self.duration,
            "time": self.time,
            "past": self.past,
            "position": self.position,
        }
        return readers[field.type](text)

    def number(self, text: str, texts: Callable[[str], list[str]] = lambda written: [written]) -> float:
        number = _sure(typed.quantity(text.removesuffix("%")), texts)
        if number > LARGEST:
            raise CellError(f"“{text}” is too large", "Give a smaller number")
        return number

    def count(self, text: str) -> float:
        number = self.number(text)
        if number < 1 or number % 1:
            raise CellError(f"“{text}” is not a whole number from 1 on", "Give 1 for the first")
        return number

    def load(self, text: str) -> list[float]:
        parts = [part.strip() for part in text.split("/")]
        measures = max((len(vehicle.capacity or ()) for vehicle in self._instance.vehicles), default=0)
        if measures and len(parts) != measures and parts != ["0"]:
            wanted = "one amount" if measures == 1 else f"{measures} amounts with / between them"
            raise CellError(f"“{text}” does not match what the vehicles hold", f"Give {wanted}")

        def amount(index: int) -> float:
            before, after = parts[:index], parts[index + 1 :]
            return self.number(parts[index], lambda written: [" / ".join([*before, written, *after])])

        amounts = [amount(index) for index in range(len(parts))]
        return amounts + [0.0] * (measures - len(amounts))

    def duration(self, text: str) -> float:
        return _sure(typed.duration(text)) / SECONDS[self._clock.unit]

    def time(self, text: str) -> float:
        """A time of the cycle."""
        if self._clock.start is None:
            return self.number(text)
        return self._clock.moment(face(_sure(typed.time_of_day(text)) % DAY))

    def past(self, text: str) -> float:
        """The `at` of something that has happened in the running cycle."""
        at = self._calendar.at(LocalTime(self._calendar.split(self._now).cycle, self.time(text)))
        if at > self._now:
            raise CellError(f"“{text}” is later than the clock", "Leave it empty for just now")
        return at

    def window(self, opens: str, closes: str) -> list[tuple[float, float]]:
        """The parts of the cycle between two times. An end that is left empty is the cycle's own."""
        backwards = CellError(f"“{opens}” to “{closes}” ends before it begins", "Check both times")
        if self._clock.start is None or not (opens and closes):
            first = self.time(opens) if opens else 0.0
            last = self.time(closes) if closes else self._clock.period
            if last < first:
                raise backwards
            return [(first, last)]
        first, last = _sure(typed.window(opens, closes), lambda written: written.split("-"))
        try:
            # A night is spelt out only if it was typed so. Otherwise the clock judges whether it is a slip.
            return self._clock.windows(face(first), face(last if "+" in closes else last % DAY))
        except ValueError:
            raise backwards from None

    def position(self, text: str) -> dict[str, float]:
        depot = self._instance.depot
        if depot.lat is not None:
            lat, lon = _sure(typed.position(text, depot.point))
            return {"lat": lat, "lon": lon}
        parts = re.split(r",\s+|;\s*|\s+", text)
        if len(parts) == 1:
            parts = text.split(",")
        if len(parts) != 2:
            raise CellError(
                f"“{text}” is not two coordinates", "Write them like 12, 7.5, or click on the map"
            )
        x, y = (Numbers((), set, "," if "," in part else ".")(part) for part in parts)
        return {"x": x, "y": y}
