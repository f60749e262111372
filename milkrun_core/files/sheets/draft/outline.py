"""An instance under construction, with a remark on each value, and its text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from milkrun_core.files.dump import flow
from milkrun_core.files.sheets.grid import text
from milkrun_core.files.sheets.spec import Columns

MARK = "ASSUMED"
WIDTH = 79
_ORDER = [
    *("format", "time_unit", "cycle_start", "period", "window_rule", "goods", "depot", "vehicles"),
    *("customers", "travel", "file", "sheet", "columns", "where", "units", "decimal", "defaults"),
    *Columns.model_fields,
    *("count", "capacity", "shift"),
]


@dataclass
class Outline:
    """Values by dotted key, such as `travel.speed`. The keys of `vehicles` are those of its only entry."""

    answers: Mapping[str, Any]
    notes: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    assumed: dict[str, str] = field(default_factory=dict)

    def give(self, key: str, value: Any, remark: str = "") -> None:
        """A value that the sheet settles."""
        self.values[key] = _tidy(self.answers.get(key, value))
        if remark:
            self.remarks[key] = remark

    def assume(self, key: str, value: Any, why: str) -> None:
        """A value that the user must check."""
        self.give(key, value)
        if key not in self.answers:
            self.assumed[key] = f"{self.assumed[key]}; {why}" if key in self.assumed else why

    def section(self, name: str = "") -> dict[str, Any]:
        """The values under a key, nested, in the order of a file."""
        prefix = f"{name}." if name else ""
        heads = {key.removeprefix(prefix).split(".")[0]: 0 for key in self.values if key.startswith(prefix)}
        return {
            head: self.values[prefix + head] if prefix + head in self.values else self.section(prefix + head)
            for head in sorted(heads, key=lambda head: _ORDER.index(head) if head in _ORDER else len(_ORDER))
        }

    def keys(self) -> dict[str, Any]:
        """The keys of the instance."""
        data = self.section()
        return data | {"vehicles": data["vehicles"] if "vehicles" in self.values else [data["vehicles"]]}

    def yaml(self, heading: str) -> str:
        """The commented file."""
        return "\n".join([*_comment(heading, ""), "", *self._lines("", "")]) + "\n"

    def _lines(self, name: str, indent: str) -> Iterator[str]:
        for index, (head, value) in enumerate(self.section(name).items()):
            key = f"{name}.{head}".lstrip(".")
            lead = f"{indent[:-2]}- " if name == "vehicles" and index == 0 else indent
            remark = f"{MARK}: {self.assumed[key]}" if key in self.assumed else self.remarks.get(key, "")
            block = key not in self.values or key == "vehicles"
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


def _tidy(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_tidy(item) for item in value]
    if isinstance(value, dict):
        return {key: _tidy(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value


def one_or_all(values: list[Any]) -> Any:
    """A list of one as its item."""
    return values[0] if len(values) == 1 else values
