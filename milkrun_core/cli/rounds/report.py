"""`milkrun report`."""

from __future__ import annotations

from pathlib import Path

import click

from milkrun_core.cli import options
from milkrun_core.cli.output import draw, paper, tell
from milkrun_core.files import limits
from milkrun_core.files.document import parse_document, require_mapping, validate
from milkrun_core.files.mission import build_mission
from milkrun_core.files.text import decode, read_bytes
from milkrun_core.files.write import check_output
from milkrun_core.report.html.write import Result, write_charts
from milkrun_core.report.terminal import count
from milkrun_core.simulation.results import Simulation
from milkrun_core.study.compare import load_comparison
from milkrun_core.study.compare.folder import CSV
from milkrun_core.study.compare.store import FILE
from milkrun_core.study.growth.results import Growth
from milkrun_core.study.size.results import Sizing

STUDIES: dict[str, type[Growth | Simulation | Sizing]] = {
    "widths": Growth,
    "days_on_time": Simulation,
    "prices": Sizing,
}
"""The key by which each study's JSON is known."""


@click.command("report")
@click.argument("source", metavar="MISSION", type=options.PATH)
@click.option(
    "--out",
    "--report",
    "out",
    type=options.PATH,
    metavar="FILE.html",
    help="The page to write. [default: MISSION.html, or report.html in the folder]",
)
@click.option(
    "--svg",
    type=options.PATH,
    metavar="DIR",
    help="Save each chart as an SVG file; the page only with --out.",
)
@paper
def command(source: Path, out: Path | None, svg: Path | None, paper: Path | None) -> None:
    """Draw a saved result as one HTML page that opens offline.

    MISSION is a mission file, a folder that `compare` wrote, or a file with what `growth`, `simulate` or
    `size` printed under --json.

    \b
    Example:
      milkrun run paper.yaml --out mission.json
      milkrun report mission.json
      milkrun report mission.json --svg charts
    """
    folder = source.is_dir()
    result = load_comparison(source) if folder else _read(source)
    if out is None and svg is None and paper is None:
        out = source / "report.html" if folder else source.with_suffix(".html")
    check_output(out, *([source / FILE, source / CSV] if folder else [source]))
    draw(result, out, paper)
    if svg is not None:
        tell(f"Wrote {count(len(write_charts(result, svg)), 'chart')} in {svg}")


def _read(path: Path) -> Result:
    text, notes = decode(read_bytes(path, limits.MISSION_BYTES), path)
    document = parse_document(text, str(path), mission=True)
    study = next((model for key, model in STUDIES.items() if key in require_mapping(document)), None)
    return build_mission(document, notes) if study is None else validate(study, document)
