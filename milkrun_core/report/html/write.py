"""Turns a result into its page, and writes it."""

from __future__ import annotations

from importlib.metadata import version
from os import PathLike
from pathlib import Path

from markupsafe import Markup

from milkrun_core.files.write import make_folder, write_text
from milkrun_core.learning.results import Learning
from milkrun_core.model.mission import Mission
from milkrun_core.report.pages.comparison import comparison_page
from milkrun_core.report.pages.draw.lettering import printable
from milkrun_core.report.pages.growth import growth_page
from milkrun_core.report.pages.learning import learning_page
from milkrun_core.report.pages.mission import mission_page
from milkrun_core.report.pages.outline import Page
from milkrun_core.report.pages.simulation import simulation_page
from milkrun_core.report.pages.sizing import sizing_page
from milkrun_core.report.pages.week import week_page
from milkrun_core.simulation.results import Simulation
from milkrun_core.study.compare.results import Comparison
from milkrun_core.study.growth.results import Growth
from milkrun_core.study.size.results import Sizing
from milkrun_core.weeks import Week

Result = Mission | Growth | Simulation | Sizing | Comparison | Learning | Week


def write_report(result: Result, path: str | PathLike[str]) -> None:
    """Write the result as one HTML file that needs no other file and no network."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader("milkrun_core.report.html", "."),
        autoescape=True,
        finalize=lambda value: (
            printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
        ),
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    write_text(
        path, templates.get_template("page.jinja").render(page=page_of(result), version=version("milkrun"))
    )


def write_charts(result: Result, folder: str | PathLike[str]) -> list[Path]:
    """Write each chart of the result's report as an SVG file in `folder`, which is made if need be."""
    return saved_charts(page_of(result), folder)


def saved_charts(page: Page, folder: str | PathLike[str]) -> list[Path]:
    """Write each chart of a page as an SVG file in `folder`, and return the paths."""
    charts = {Path(folder, f"{chart.name}.svg"): chart.svg for chart in page.charts()}
    make_folder(folder)
    for path, svg in charts.items():
        write_text(path, f"{svg}\n")
    return list(charts)


def page_of(result: Result) -> Page:
    """Return the page of any kind of result, with its charts drawn."""
    return _outline(result).drawn()


def _outline(result: Result) -> Page:
    match result:
        case Mission():
            return mission_page(result)
        case Growth():
            return growth_page(result)
        case Simulation():
            return simulation_page(result)
        case Sizing():
            return sizing_page(result)
        case Learning():
            return learning_page(result)
        case Week():
            return week_page(result)
        case Comparison():
            return comparison_page(result)
    raise TypeError(
        f"there is no report for {type(result).__name__!r}: give a mission, a study or a comparison"
    )
