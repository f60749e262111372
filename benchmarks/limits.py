"""Time and peak memory of `milkrun plan` refusing input just past each limit, and of reading large input.

Usage: python benchmarks/limits.py
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

from milkrun_core.files import limits

HEAD = "period: 1000\ndepot: {id: D, x: 0, y: 0}\nvehicles: [{id: van}]\n"
KEYS = {"period": 1000, "depot": {"id": "D", "x": 0, "y": 0}, "vehicles": [{"id": "van"}]}
PLAN = "from milkrun_core.cli.main import main; main()"
LOAD = "import sys, milkrun_core; milkrun_core.load(sys.argv[2])"


def customers(count: int) -> Iterator[str]:
    """Customers as JSON, which is YAML too."""
    return (f'{{"id": "C{n}", "x": {n % 97}, "y": {n % 89}, "demand": 1}}' for n in range(count))


def as_json(count: int) -> Iterator[str]:
    yield json.dumps(KEYS)[:-1] + ', "customers": ['
    yield from (", " * (n > 0) + text for n, text in enumerate(customers(count)))
    yield "]}"


def as_yaml(count: int) -> Iterator[str]:
    yield HEAD + "customers:\n"
    yield from (f"  - {text}\n" for text in customers(count))


def with_matrix(size: int) -> Iterator[str]:
    places = ["D", *map(str, range(1, size))]
    yield json.dumps(KEYS)[:-1] + f', "travel": {{"places": {json.dumps(places)}, "typical": ['
    row = json.dumps([n % 900 + 0.5 for n in range(size)], separators=(",", ":"))
    yield from ("," * (n > 0) + row for n in range(size))
    yield "]}}"


def laughs() -> Iterator[str]:
    yield "a0: &a0 [x]\n"
    yield from (f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(20))


def as_csv(count: int) -> Iterator[str]:
    yield "id,x,y\n"
    yield from (f"C{n},{n % 97},{n % 89}\n" for n in range(count))


def write(file: Path, pieces: Iterator[str]) -> str:
    """Write the file, and return the name of the instance: that of a sheet refers to it."""
    if file.suffix == ".xlsx":
        with (
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as book,
            book.open("xl/workbook.xml", "w") as part,
        ):
            part.writelines(piece.encode() for piece in pieces)
    else:
        with file.open("w") as text:
            text.writelines(pieces)
    if file.suffix not in (".csv", ".xlsx"):
        return file.name
    file.with_name("day.yaml").write_text(f"{HEAD}customers: {{file: {file.name}}}\n")
    return "day.yaml"


CASES = {
    "file-size.json": (
        PLAN,
        (" " * limits.MEGABYTE for _ in range(limits.FILE_BYTES // limits.MEGABYTE + 1)),
    ),
    "file-size.yaml": (
        PLAN,
        ("# comment\n" * 100_000 for _ in range(limits.YAML_BYTES // limits.MEGABYTE + 1)),
    ),
    "nesting.json": (PLAN, iter(["[" * 1_000_000])),
    "nesting.yaml": (PLAN, iter(["a: " + "[" * 1_000_000])),
    "aliases.yaml": (PLAN, laughs()),
    "customers.json": (PLAN, as_json(limits.CUSTOMERS + 1)),
    "customers.yaml": (PLAN, as_yaml(limits.CUSTOMERS + 1)),
    "a-million-customers.json": (PLAN, as_json(1_000_000)),
    "vehicles.yaml": (PLAN, iter([HEAD.replace("van", "van, count: 1000000000")])),
    "places.json": (PLAN, with_matrix(limits.PLACES + 1)),
    "places.vrp": (PLAN, iter([f"NAME : big\nDIMENSION : {limits.PLACES + 1}\n"])),
    "customers.csv": (PLAN, as_csv(limits.CUSTOMERS + 1)),
    "a-million-customers.csv": (PLAN, as_csv(1_000_000)),
    "unpacked.xlsx": (
        PLAN,
        (" " * limits.MEGABYTE for _ in range(limits.WORKBOOK_BYTES // limits.MEGABYTE + 1)),
    ),
    "read-10000-customers.yaml": (LOAD, as_yaml(10_000)),
    "read-1000-places.json": (LOAD, with_matrix(1000)),
}


def main() -> None:
    print(f"{'input':28}{'exit':>5}{'wall s':>8}{'cpu s':>7}{'MB':>6}  message")
    for name, (program, pieces) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            instance = write(Path(folder, name), pieces)
            begun = time.perf_counter()
            command = [sys.executable, "-c", program, "plan", instance]
            with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as child:
                assert child.stderr is not None
                message = " ".join(child.stderr.read().split()).partition(f"{name}: ")[2]
                _, status, usage = os.wait4(child.pid, 0)
            figures = f"{time.perf_counter() - begun:8.2f}{usage.ru_utime + usage.ru_stime:7.2f}"
            exit_status = os.waitstatus_to_exitcode(status)
            print(f"{name:28}{exit_status:5}{figures}{usage.ru_maxrss / 1000:6.0f}  {message[:70]}")


if __name__ == "__main__":
    main()
