"""Writes a working plugin project, from templates, for an author to start from."""

import re
import shutil
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from milkrun_core.engine.problem import Feature
from milkrun_core.model.errors import InputError
from milkrun_core.plugin.hooks import API_VERSION
from milkrun_core.plugin.registry import credit, registry

LONGEST = 40
_NAME = re.compile(r"[A-Za-z0-9]+([-_][A-Za-z0-9]+)*")
_SAMPLES = {
    "disturbance": "events.yaml",
    "format": "sample.txt",
    "rule": "day.yaml",
    "solver": "compare.yaml",
    "arithmetic": "compare.yaml",
}


@dataclass(frozen=True)
class Project:
    """A new project's names. The prefix `milkrun` keeps them clear of keywords and of other packages."""

    name: str
    kind: str

    @property
    def package(self) -> str:
        """The name that Python imports."""
        return f"milkrun_{self.name.lower().replace('-', '_')}"

    @property
    def distribution(self) -> str:
        """The name that pip installs."""
        return self.package.replace("_", "-")

    @property
    def cls(self) -> str:
        """The name of the plugin's class."""
        stem = "".join(word[0].upper() + word[1:] for word in re.split("[-_]", self.name))
        return self.kind.title() + stem if stem[0].isdigit() else stem + self.kind.title()

    @property
    def source(self) -> str:
        """The file to edit, within the project."""
        return f"src/{self.package}/__init__.py"

    def uses(self, folder: str) -> list[str]:
        """Commands that try the plugin, from a folder with the samples. `folder` leads to the project."""
        sample = f"{folder}{_SAMPLES[self.kind]}"
        if self.kind in ("format", "rule"):
            return [f"milkrun plan {sample}"]
        if self.kind == "disturbance":
            return ["milkrun plan paper.yaml --out mission.json", f"milkrun replan mission.json {sample}"]
        return [
            f"milkrun run paper.yaml --{self.kind} {self.name}",
            f"milkrun compare {sample} --out results",
        ]


def new_plugin(name: str, kind: str = "solver") -> Project:
    """Write the project into the folder `name`, which must be new or empty."""
    project, folder = Project(name, kind), Path(name)
    _check_name(project)
    files = _render(project)
    try:
        existed = folder.is_symlink() or folder.exists()
        if existed and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError("it exists already", folder, remedy="Move it away, or choose another name")
        try:
            for path, text in files.items():
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_text(text, encoding="utf-8")
        except OSError:
            if not existed:
                shutil.rmtree(folder, ignore_errors=True)
            raise
    except OSError as error:
        raise InputError(
            f"cannot write it: {error.strerror}", folder, remedy="Work in another folder"
        ) from None
    return project


def _check_name(project: Project) -> None:
    name, remedy = project.name, "Choose another name"
    if not _NAME.fullmatch(name) or len(name) > LONGEST:
        raise InputError(
            f"{name!r} cannot name a plugin and its folder",
            remedy=f"Use up to {LONGEST} ASCII letters and digits, joined by - or _, as in my-{project.kind}",
        )
    for entry in registry().entries(project.kind):
        if entry.name == name:
            raise InputError(f"the {project.kind} name {name!r} belongs to {credit(entry)}", remedy=remedy)
    # A spec without an origin is a mere folder of that name.
    if (spec := find_spec(project.package)) and spec.origin:
        raise InputError(
            f"{name!r} would be the package {project.package}, which is installed", remedy=remedy
        )


def _render(project: Project) -> dict[str, str]:
    templates = Environment(
        loader=PackageLoader("milkrun_core.cli.skeleton"),
        undefined=StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
    )
    sample = _SAMPLES[project.kind]
    sources = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        project.source: f"{project.kind}.py",
        f"tests/test_{project.package}.py": f"test_{project.kind}.py",
        sample: sample,
    }
    values = {
        "project": project,
        "name": project.name,
        "cls": project.cls,
        "api": API_VERSION,
        "features": list(Feature),
    }
    return {
        path: templates.get_template(f"{source}.jinja").render(values) for path, source in sources.items()
    }
