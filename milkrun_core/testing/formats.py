"""The contract of a file format."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

from pydantic import ValidationError

from milkrun_core.files.load import parse_instance
from milkrun_core.files.text import read_text
from milkrun_core.plugin import Format, InputError, Source
from milkrun_core.plugin.blame import raised
from milkrun_core.plugin.registry import credit, registry
from milkrun_core.testing.contract import ContractError, enforce, instance_of, require
from milkrun_core.testing.day import DAY

DAMAGED_PLACES = 25
STRANGERS = {
    "day.json": json.dumps(DAY),
    "day.yaml": "".join(f"{key}: {json.dumps(value)}\n" for key, value in DAY.items()),
    "empty": "",
    "list.json": "[1, 2]",
    "notes.md": "Milk, eggs\n\nand {bread\n",
}


def check_format(
    reader: str | type[Format] | Format, sample: str | PathLike[str], *more: str | PathLike[str]
) -> None:
    """Raise `ContractError` unless the format reads its sample files, and no file that is not its own.

    It is also given damaged copies of the samples, which it may read or refuse, but not crash on.
    """
    __tracebackhide__ = True
    suite = _Suite(instance_of("format", reader))
    sources = [Source(path=Path(path), text=read_text(Path(path))) for path in (sample, *more)]
    each = (suite.reads, suite.is_the_only_claimant, suite.survives_damage)
    rules = [partial(rule, source) for source in sources for rule in each]
    enforce("format", type(suite.reader), [suite.leaves_other_files_alone, *rules])


def _spread(count: int) -> range:
    return range(0, count, max(1, count // DAMAGED_PLACES))


def _damaged(text: str) -> Iterator[tuple[str, str]]:
    lines, numbers = text.splitlines(keepends=True), list(re.finditer(r"\d+", text))
    for index in _spread(len(lines)):
        yield f"without line {index + 1}", "".join(lines[:index] + lines[index + 1 :])
    for index in _spread(len(text)):
        yield f"cut off after {index} characters", text[:index]
    for number in (numbers[index] for index in _spread(len(numbers))):
        line = text.count("\n", 0, number.start()) + 1
        yield f"with 'x' for {number[0]} in line {line}", f"{text[: number.start()]}x{text[number.end() :]}"


@dataclass(frozen=True)
class _Suite:
    reader: Format

    def _recognises(self, source: Source, which: str) -> bool:
        try:
            return self.reader.recognises(source)
        except Exception as error:
            remedy = "it is asked about every file, so return False for a strange one"
            raise ContractError(f"recognises raised {raised(error)} on {which}: {remedy}") from error

    def leaves_other_files_alone(self) -> None:
        for name, text in STRANGERS.items():
            require(
                not self._recognises(Source(path=Path(name), text=text), name),
                f"it claims {name}, which holds {text[:40]!r}: look for a mark that only this format has",
            )

    def reads(self, source: Source) -> None:
        name = source.path.name
        require(self._recognises(source, name), f"it does not recognise {name}: make recognises return True")
        keys = self.reader.read(source)
        require(isinstance(keys, Mapping), f"read gave a {type(keys).__name__}: return a dict of keys")
        try:
            first, second = (parse_instance(k, source.path.parent) for k in (keys, self.reader.read(source)))
        except InputError as error:
            raise ContractError(f"what it reads from {name} is no valid instance: {error}") from None
        require(
            first.model_dump_json() == second.model_dump_json(),
            f"it read {name} differently the second time: keep nothing between reads",
        )

    def is_the_only_claimant(self, source: Source) -> None:
        for entry in registry().entries("format"):
            claimed = False
            with suppress(Exception):  # A crash here is for the other format's own tests to find.
                claimed = entry.name != self.reader.name and entry.cls().recognises(source)
            require(
                not claimed,
                f"the format {entry.name!r} of {credit(entry)} claims {source.path.name} too: "
                "give the files a mark that tells them apart",
            )

    def survives_damage(self, source: Source) -> None:
        for how, text in _damaged(source.text):
            damaged, which = replace(source, text=text), f"{source.path.name} {how}"
            if self._recognises(damaged, which):
                try:
                    self.reader.read(damaged)
                except InputError:
                    continue
                except ValidationError:
                    require(
                        text.lstrip().startswith("{"),
                        f"read raised a ValidationError on {which}: raise InputError",
                    )
                except Exception as error:
                    remedy = "raise InputError, naming the line and the value"
                    raise ContractError(f"read raised {raised(error)} on {which}: {remedy}") from error
