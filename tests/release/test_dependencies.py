"""Every library that the source imports is declared."""

import ast
import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
DISTRIBUTIONS = {
    "constraint": "python-constraint2",
    "distributed": "dask",
    "vroom": "pyvroom",
    "yaml": "pyyaml",
}
"""The libraries that are not installed under the name by which they are imported."""


def imported():
    for folder in "milkrun_core", "plugins/milkrun_plugins":
        for file in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from (alias.name.split(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    yield node.module.split(".")[0]


def test_every_imported_library_is_a_dependency_or_in_an_extra():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [extra for name, extra in project["optional-dependencies"].items() if name != "dev"]
    declared = {
        re.match(r"[\w-]+", line)[0] for lines in [project["dependencies"], *extras] for line in lines
    }
    libraries = set(imported()) - sys.stdlib_module_names - {"milkrun_core", "milkrun_plugins"}
    assert "numpy" in libraries
    assert {DISTRIBUTIONS.get(name, name.replace("_", "-")) for name in libraries} - declared == set()
