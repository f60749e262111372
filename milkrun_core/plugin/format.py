"""The format interface: recognise a file, and read it into the keys of an instance."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar


@dataclass(frozen=True, kw_only=True)
class Source:
    """A file to read, already decoded, and the user's choices about conventions."""

    path: Path
    text: str
    rounding: str | None = None
    """How to round distances worked out from coordinates, where the user overrides the format's custom."""


class Format(ABC):
    """Subclass it. The docstring's first line describes it."""

    name: ClassVar[str]

    @abstractmethod
    def recognises(self, source: Source) -> bool:
        """Whether the file is in this format. It is asked about every file, so be quick and sure."""

    @abstractmethod
    def read(self, source: Source) -> dict[str, Any]:
        """The keys of an instance file, which the core then checks. Raise `InputError` for a bad file.

        Matrices may be numpy arrays, with NaN for no connection. Put any convention used in `notes`.
        """
