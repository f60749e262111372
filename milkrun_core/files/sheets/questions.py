"""Defines a doubt about a sheet, and the answers that would settle it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from milkrun_core.files.write.dump import flow


class Topic(StrEnum):
    """What a question is about. It is the first word of the question's key in a file."""

    COLUMN = "column"
    """A filled column that is neither read nor ignored."""
    VALUE = "value"
    """A status or a remark that the instance does not account for."""
    SHEET = "sheet"
    """A sheet that is neither read nor ignored."""
    READING = "reading"
    """Something that a draft could read in several ways."""
    CHECK = "check"
    """A value that is unlikely to be meant."""


FOUND_AFRESH = (Topic.COLUMN, Topic.VALUE)
"""These are looked for whenever the sheet is read. The others stand until they are deleted from the file."""

ADDED_TO = {f"customers.{key}" for key in ("ignore", "where", "without", "pickups", "accept", "units")}
ADDED_TO |= {"fleet.ignore", "fleet.units", "fleet.holds"}
"""An answer adds to these keys, and replaces any other."""


@dataclass(frozen=True)
class DraftAnswer:
    """What a user may say, and what that changes by dotted key. `fleet.` keys only steer a draft."""

    label: str
    changes: Mapping[str, Any] = field(default_factory=dict)

    def written(self) -> str:
        """Say how to make the changes in the instance. That is nothing if they only steer a draft."""
        sections: dict[str, list[str]] = {}
        for key, value in self.changes.items():
            section, _, last = key.rpartition(".")
            if not key.startswith("fleet."):
                sections.setdefault(section.rpartition(".")[2], []).append(f"`{last}: {flow(value)}`")
        parts = (" and ".join(lines) + f" under `{name}`" * bool(name) for name, lines in sections.items())
        return ", and ".join(parts)


@dataclass(frozen=True)
class Question:
    """A doubt. Its first answer keeps the present reading."""

    topic: Topic
    subject: str
    text: str
    answers: tuple[DraftAnswer, ...]

    @property
    def key(self) -> str:
        """What the question is known by, from one reading of the sheet to the next."""
        return key_of(self.topic, self.subject)

    def in_words(self) -> str:
        """Return the question with the answers that can be written into the instance."""
        written = ((each.label, each.written()) for each in self.answers)
        parts = [self.text, *(f"{label}: {lines}." for label, lines in written if lines)]
        if self.topic in (Topic.READING, Topic.CHECK):
            parts.append("Once the instance is right, delete this from its `questions`.")
        return " ".join(parts)


class DraftReply(NamedTuple):
    """The changes that a user chose for the question with this key. A correction answers no question."""

    question: str
    changes: Mapping[str, Any]


def key_of(topic: Topic, subject: str) -> str:
    """Return the key of a question."""
    return f"{topic} {subject}"


def is_found_afresh(key: str) -> bool:
    """Whether the question with this key is looked for whenever the sheet is read."""
    return key.partition(" ")[0] in FOUND_AFRESH
