"""Holds an instance under construction, with a remark on each value, and writes its text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from milkrun_core.files.sheets.grid import text
from milkrun_core.files.sheets.questions import ADDED_TO, DraftAnswer, DraftReply, Question, Topic
from milkrun_core.files.sheets.spec import Columns, SheetSpec
from milkrun_core.files.write.dump import flow, tidy
from milkrun_core.model.instance import Instance, Travel, Vehicle
from milkrun_core.model.values import FileModel

MARK = "ASSUMED"
WIDTH = 79
_SECTIONS: dict[str, type[FileModel]] = {
    "customers": SheetSpec,
    "customers.columns": Columns,
    "vehicles": Vehicle,
    "travel": Travel,
}


_WHOLE_WORDS: dict[str, Any] = {"break_on_hyphens": False, "break_long_words": False}
_OPEN = (
    "Every command repeats these questions, and --strict refuses, until they are answered. Those about a "
    "column, a value or a sheet go once `customers` accounts for it. Delete any other once it is settled."
)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _joined(key: str, old: Any, new: Any) -> Any:
    """Return the value of a key after a change. A column has one day or unit, but may have many statuses."""
    if key not in ADDED_TO or not isinstance(old, type(new)) or not isinstance(new, list | dict):
        return new
    if isinstance(new, list):
        return old + [name for name in new if name not in old]
    if key.endswith((".where", ".units", ".holds")):
        return old | new
    return old | {h: one_or_all(_listed(old.get(h, [])) + _listed(values)) for h, values in new.items()}


class DraftKeys:
    """Values by dotted key, such as `travel.speed`. The keys of `vehicles` are those of its only entry.

    `answers` holds what the user's `replies` say, which nothing overrules.
    """

    def __init__(self, replies: Sequence[DraftReply]) -> None:
        self.answers: dict[str, Any] = {}
        for key, value in (change for reply in replies for change in tidy(dict(reply.changes)).items()):
            self.answers[key] = _joined(key, self.answers.get(key), value)
        self._settled = {reply.question for reply in replies}
        self._corrected = {key for reply in replies if not reply.question for key in reply.changes} - ADDED_TO
        self.values = dict(self.answers)
        self.remarks: dict[str, str] = {}
        self.assumed: dict[str, str] = {}
        self.notes: list[str] = []
        self.questions: dict[str, Question] = {}

    def ask(self, subject: str, question: str, *others: DraftAnswer, topic: Topic = Topic.READING) -> None:
        """Put a doubt to the user, with the answers that give the readings that were not chosen."""
        self.add_question(Question(topic, subject, question, (DraftAnswer("Keep it so"), *others)))

    def add_question(self, question: Question) -> None:
        """Keep a question, unless the user has answered it or has corrected what it is about."""
        about = {key for answer in question.answers for key in answer.changes}
        if question.key not in self._settled and not about & self._corrected:
            self.questions.setdefault(question.key, question)

    def headers_under(self, section: str) -> dict[str, list[str]]:
        """Return the headers that the user gave for some keys."""
        given = {k: v for k, v in self.answers.items() if k.startswith(f"{section}.")}
        return {key.removeprefix(f"{section}."): list(map(str, _listed(v or []))) for key, v in given.items()}

    def add(self, key: str, entries: Any, why: str = "") -> None:
        """Add entries to a key such as `customers.without`. With `why` they are an assumption."""
        self.values[key] = (
            _joined(key, tidy(entries), self.values[key]) if key in self.values else tidy(entries)
        )
        if why:
            self._explain(key, why)

    def _explain(self, key: str, why: str) -> None:
        self.assumed[key] = f"{self.assumed[key]}; {why}" if key in self.assumed else why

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
            self._explain(key, why)

    def section(self, name: str = "") -> dict[str, Any]:
        """Return the values under a key, nested, in the order of a file."""
        prefix = f"{name}." if name else ""
        order = list(_SECTIONS.get(name, Instance).model_fields)
        heads = {key.removeprefix(prefix).split(".")[0]: 0 for key in self.values if key.startswith(prefix)}
        heads.pop("fleet", None)
        return {
            head: self.values[prefix + head] if prefix + head in self.values else self.section(prefix + head)
            for head in sorted(heads, key=lambda head: order.index(head) if head in order else len(order))
        }

    def nested(self) -> dict[str, Any]:
        """Return the keys of the instance."""
        data = self.section()
        return data | {"vehicles": data["vehicles"] if "vehicles" in self.values else [data["vehicles"]]}

    def yaml(self, heading: str) -> str:
        """Return the commented file."""
        heading += " Open questions are at the end." * bool(self.questions)
        lines = [*_comment(heading, ""), "", *self._lines("", "")]
        if self.questions:
            lines += ["", *_comment(_OPEN, ""), "questions:"]
            for key, question in self.questions.items():
                words = textwrap.wrap(flow(text(question.in_words())), WIDTH - 4, **_WHOLE_WORDS)
                lines += [f"  {flow(key)}:", *(f"    {line}" for line in words)]
        return "\n".join(lines) + "\n"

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
