"""Reads an instance from a file in any known format."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from milkrun_core.model.instance import Instance


def load(path: str | PathLike[str]) -> Instance:
    """The instance in a file, checked and with every file that it names resolved."""
    return Instance.model_validate_json(Path(path).read_bytes())
