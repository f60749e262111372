"""The samples that `milkrun init` writes."""

from __future__ import annotations

from importlib.resources import files
from os import PathLike
from pathlib import Path

from milkrun_core.files.write import make_folder, write_bytes
from milkrun_core.model.errors import InputError

SAMPLES = {
    "paper.yaml": "the paper's example, with its two events",
    "day.yaml": "a dispatcher's day, in clock times",
    "orders.csv": "its orders",
    "events.yaml": "what happens on the road that day",
    "log.csv": "last month's rounds of that bakery, for `milkrun learn`",
    "inbound.yaml": "an inbound milk run, with several loops, a break and a late supplier",
    "suppliers.csv": "its suppliers",
    "compare.yaml": "a comparison of solvers and arithmetics",
}


def write_samples(folder: str | PathLike[str] = ".") -> dict[Path, bool]:
    """Write the samples that `folder` lacks. Return each path, with False where a changed file was kept."""
    make_folder(folder)
    try:
        found = {}
        for name in SAMPLES:
            path, content = Path(folder, name), files(__name__).joinpath(name).read_bytes()
            if not path.exists() and not path.is_symlink():
                write_bytes(path, content)
            found[path] = path.is_file() and path.read_bytes() == content
    except OSError as error:
        cause = f"the samples cannot be written here: {error.strerror}"
        raise InputError(cause, error.filename or folder, remedy="Name another folder") from None
    return found
