"""Holds an instance under construction, with a remark on each value, and writes its text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from milkrun_core.files.sheets.draft.report import Question
from milkrun_core.files.sheets.grid import text
from milkrun_core.files.sheets.spec import Columns, SheetSpec
from milkrun_core.files.write.dump import flow, tidy
from milkrun_core.model.instance import Instance, Travel, Vehicle
from milkrun_core.model.values import FileModel

MARK = "ASSUMED"
WIDTH = 79
GONE: Any = object()
"""In the mapping that settles a question, an entry that is to be removed."""
_SECTIONS: dict[str, type[FileModel]] = {
    "customers": SheetSpec,
    "customers.columns": Columns,
    "vehicles": Vehicle,
    "travel": Travel,
}


@dataclass
class Outline:
    """Values by dotted key, such as `travel.speed`. The keys of `vehicles` are those of its only entry."""

    answers: Mapping[str, Any]
    notes: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    assumed: dict[str, str] = field(default_factory=dict)
    _asked: list[Question] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.values |= tidy(dict(self.answers))

    def ask(self, question: str, key: str = "", value: Any = None) -> None:
        """Put a doubt to the user. Setting `key` to `value` gives the reading that was not chosen."""
        if key not in self.answers and question not in (each.text for each in self._asked):
            self._asked.append(Question(question, key, value))

    def questions(self) -> list[Question]:
        """Return the doubts. An answer about some columns keeps what is said of the others."""
        found = []
        for each in self._asked:
            if isinstance(value := each.value, dict) and each.key.startswith("customers."):
                whole = self.values.get(each.key, {}) | value
                value = {key: entry for key, entry in whole.items() if entry is not GONE}
            found.append(each._replace(value=tidy(value)))
        return found

    def forget(self, key: str) -> None:
        """Take a value back, unless the user gave it."""
        for kept in (self.values, self.remarks, self.assumed) if key not in self.answers else ():
            kept.pop(key, None)

    def give(self, key: str, value: Any, remark: str = "") -> None:
        """Set a value that the sheet settles, unless the user has answered otherwise."""
        self.values[key] = tidy(self.answers.get(key, value))
        if remark:
            self.remarks[key] = remark

    def assume(self, key: str, value: Any, why: str) -> None:
        """Set a value that the user must check."""
        self.give(key, value)
        if key not in self.answers:
            self.assumed[key] = f"{self.assumed[key]}; {why}" if key in self.assumed else why

    def section(self, name: str = "") -> dict[str, Any]:
        """Return the values under a key, nested, in the order of a file."""
        prefix = f"{name}." if name else ""
        order = list(_SECTIONS.get(name, Instance).model_fields)
        heads = {key.removeprefix(prefix).split(".")[0]: 0 for key in self.values if key.startswith(prefix)}
        return {
            head: self.values[prefix + head] if prefix + head in self.values else self.section(prefix + head)
            for head in sorted(heads, key=lambda head: order.index(head) if head in order else len(order))
        }

    def keys(self) -> dict[str, Any]:
        """Return the keys of the instance."""
        data = self.section()
        return data | {"vehicles": data["vehicles"] if "vehicles" in self.values else [data["vehicles"]]}

    def yaml(self, heading: str) -> str:
        """Return the commented file."""
        asked = (
            f"QUESTION: {each.text}" + f" For the other reading, write {each.line}." * bool(each.key)
            for each in self.questions()
        )
        comments = [line for part in (heading, *asked) for line in (*_comment(part, ""), "")]
        return "\n".join([*comments, *self._lines("", "")]) + "\n"

    def _lines(self, name: str, indent: str) -> Iterator[str]:
        for index, (head, value) in enumerate(self.section(name).items()):
            key = f"{name}.{head}".lstrip(".")
            lead = f"{indent[:-2]}- " if name == "vehicles" and index == 0 else indent
            remark = f"{MARK}: {self.assumed[key]}" if key in self.assumed else self.remarks.get(key, "")
            block = key not in self.values or (key in ("vehicles", "depots") and bool(value))
            line = f"{lead}{head}:" + ("" if block else f" {flow(value)}")
            if block and not name:
                yield ""
            if remark and len(line) + len(remark) + 4 <= WIDTH:
                yield f"{line}  # {text(remark)}"
            else:
                yield from [*_comment(remark, indent), line]
            if key not in self.values:
                yield from self._lines(key, indent + ("    " if key == "vehicles" else "  "))
            elif block:
                yield from (f"  - {flow(entry)}" for entry in value)


def _comment(remark: str, indent: str) -> list[str]:
    lines = textwrap.wrap(text(remark), WIDTH - len(indent) - 2, break_on_hyphens=False)
    return [f"{indent}# {line}" for line in lines]


def one_or_all(values: list[Any]) -> Any:
    """Return the only item of a list, or else the list."""
    return values[0] if len(values) == 1 else values
