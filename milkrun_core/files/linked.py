"""Tracks the files that an instance refers to: what was found in them, and where each value came from."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from milkrun_core.files.document import Document, Model
from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.files.text import neighbour
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.model.instance import Instance

Locate = Callable[[int, str | None], str]


@dataclass
class Linked:
    """An instance's keys, in which references are being replaced by what they refer to."""

    source: Document
    data: dict[str, Any]
    base: Path | None
    """The folder of the files that the instance names. With None it may name no file and no server."""
    clock: Clock
    faults: list[Fault] = field(default_factory=list)
    unread: list[Keys] = field(default_factory=list)
    """The keys whose values could not be had."""
    notes: list[str] = field(default_factory=list)
    sheets: dict[str, tuple[str, Locate]] = field(default_factory=dict)
    """For a list that came from a sheet, the file and the way to name a cell."""
    cells: dict[Keys, tuple[str, str]] = field(default_factory=dict)
    """For a single value that came from a sheet, the file and the cell."""
    length_units: dict[Keys, str] = field(default_factory=dict)
    """For `travel` or a profile, the unit of its `distance`, where the source of that matrix tells it."""
    served: bool = False
    """Whether any travel times come from a server."""
    last_steps: list[Callable[[Instance], Instance]] = field(default_factory=list)
    """What waits until the instance is known to be sound, such as asking a server."""

    def document(self) -> Document:
        """Return the keys as they now stand, traced to their lines and cells."""
        return replace(self.source, data=self.data, cell=self._cell)

    def _cell(self, keys: Keys) -> tuple[str, str] | None:
        if len(keys) < 2 or keys[0] not in self.sheets:
            return self.cells.get(keys[:2])
        file, locate = self.sheets[str(keys[0])]
        return file, locate(int(keys[1]), next((key for key in keys[:1:-1] if isinstance(key, str)), None))

    @contextmanager
    def reading(self, *keys: str) -> Iterator[None]:
        """Keep an error about the value at `keys` for later, and go on."""
        try:
            yield
        except InputError as error:
            self.faults += error.faults
            self.unread.append(keys)

    def refuse(self, keys: Keys, cause: str, remedy: str = "") -> InputError:
        """Return the error about a value of the instance's own file."""
        return self.source.error([Flaw(keys, cause, remedy)])

    def reference(self, model: type[Model], value: Any, *keys: str) -> Model:
        """Return a reference in its long form. Text by itself stands for its first key."""
        short = not isinstance(value, Mapping)
        if short:
            value = {next(iter(model.model_fields)): str(value) if isinstance(value, Path) else value}
        try:
            return model.model_validate(value, context=self.clock)
        except ValidationError as error:
            flaws = flaws_of(error, model, value, keys)
            raise self.source.error(flaw._replace(keys=keys) if short else flaw for flaw in flaws) from None

    def path(self, name: str, *keys: str) -> Path:
        """Return the file of that name, relative to the instance. A path written on Windows is understood."""
        if self.base is None:
            raise self.refuse(keys, "this instance may not refer to a file", "Give the values themselves")
        for spelling in (name, name.replace("\\", "/")):
            try:
                if (self.base / spelling).exists():
                    return self.base / spelling
            except (OSError, ValueError):
                break
        cause = f"there is no file {name[:200]!r} in {str(self.base)!r}"
        raise self.refuse(keys, cause, neighbour(self.base / name))
