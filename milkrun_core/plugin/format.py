"""The format interface: recognise a file, and read it into the keys of an instance."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from milkrun_core.model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Source:
    """A file to read, already decoded, and the user's choices about conventions."""

    path: Path
    text: str
    rounding: str | None = None
    """How to round distances worked out from coordinates, where the user overrides the format's custom."""
    roads: Callable[[tuple[tuple[float, float], ...]], tuple[Any, Any]] | None = None
    """Where the user has a routing server, this gives the seconds and metres between (lat, lon) points."""
    router: Callable[[str, tuple[tuple[float, float], ...]], tuple[Any, Any] | None] | None = None
    """As `roads`, for the profile that it is given first. Its None means that an estimate is to be made."""
    request: bool = False
    """Whether the text came from a client of the service, whose own keys must not be taken for slips."""
    routes: Mapping[str, Sequence[str]] | None = None
    """For a format that `approximates`, the routes that the instance is to have and to suit."""


class Reply(NamedTuple):
    """The text of a solution file, the notes on it, and a sentence for each thing that its routes break."""

    text: str
    notes: Sequence[str] = ()
    faults: Sequence[str] = ()


class Format(ABC):
    """Subclass this to read a new kind of file. The first line of the docstring describes the format."""

    name: ClassVar[str]

    @abstractmethod
    def recognises(self, source: Source) -> bool:
        """Return whether the file is in this format. Every file is offered, so be quick and sure."""

    @abstractmethod
    def read(self, source: Source) -> dict[str, Any]:
        """Return the keys of an instance file, which the core then checks. Raise `InputError` for a bad file.

        Matrices may be numpy arrays, with NaN for no connection. Put any convention used in `notes`. A format
        that validates a JSON file with pydantic may let the `ValidationError` escape: the core words it.
        """

    def read_solution(self, source: Source, solution: Source) -> dict[str, list[Any]]:
        """Return the `routes` that a solution file gives to the instance in `source`. This is optional."""
        raise InputError(f"the format {self.name!r} reads no solution files", remedy="Give `routes` instead")

    def write_solution(self, source: Source, plan: Mapping[str, Any]) -> str:
        """Return the text of a solution file for `plan`, which is as in a mission file. This is optional."""
        raise InputError(f"the format {self.name!r} writes no solution files", remedy="Save the mission")

    def reply(self, source: Source) -> Reply | None:
        """Return the solution, if the file asks only for its own routes to be judged. This is optional."""
        return None

    def approximates(self, source: Source) -> bool:
        """Return whether the file has rules that its instance only comes close to. This is optional."""
        return False

    def improve(self, source: Source, expired: Callable[[], bool]) -> Mapping[str, Sequence[str]]:
        """Return `source.routes`, fitted to the rules that it `approximates`. End once `expired()`."""
        return source.routes or {}
