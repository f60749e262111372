"""Writes a mission's plan in force as files for drivers, customers and other programs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from milkrun_core.files.sheets.output import csv_bytes, xlsx_bytes
from milkrun_core.files.write import check_output, make_folder, write_bytes
from milkrun_core.missions.live import Live
from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.mission import Mission
from milkrun_core.report.export.pages import driver, drivers, promises
from milkrun_core.report.export.routes import geojson, vrplib
from milkrun_core.report.view.build import outlook_of, plan_view
from milkrun_core.report.view.model import PlanView


class Export(NamedTuple):
    """A file that can be exported."""

    format: str
    about: str
    write: Callable[[PlanView, float | None], bytes]

    def make(self, view: PlanView, step: float | None = None) -> bytes:
        """Return the file of a plan. Promised times are rounded outwards to `step` minutes."""
        return self.write(view, step)


def _drivers_book(view: PlanView, step: float | None) -> bytes:
    return xlsx_bytes([driver(view, route) for route in view.routes] or [drivers(view)])


_TIMES = "each customer's times"
EXPORTS = {
    "drivers.xlsx": Export("xlsx", "a sheet to print for each driver", _drivers_book),
    "drivers.csv": Export("csv", "all routes in one table", lambda view, _: csv_bytes(drivers(view))),
    "promises.xlsx": Export("xlsx", _TIMES, lambda view, step: xlsx_bytes([promises(view, step)])),
    "promises.csv": Export("csv", _TIMES, lambda view, step: csv_bytes(promises(view, step))),
    "routes.geojson": Export("geojson", "the routes, for a map", lambda view, _: geojson(view)),
    "routes.sol": Export("vrplib", "a VRPLIB solution", lambda view, _: vrplib(view)),
}
FORMATS = tuple(dict.fromkeys(each.format for each in EXPORTS.values()))


def export(
    mission: Mission,
    folder: str | PathLike[str],
    *,
    formats: Iterable[str] | None = None,
    steady: bool = False,
    step: float | None = None,
    inputs: Iterable[str | PathLike[str]] = (),
) -> list[Path]:
    """Write the plan in force into `folder`, and return the paths of the files.

    `formats` are any of `xlsx`, `csv`, `geojson` and `vrplib`: by default the first two, and GeoJSON
    where the depot has a latitude and longitude. Promised times are rounded outwards to `step` minutes,
    by default 5. It refuses to replace any of the `inputs`.
    """
    return export_live(Live(mission), folder, formats, steady, step, inputs)


def export_live(
    live: Live,
    folder: str | PathLike[str],
    formats: Iterable[str] | None,
    steady: bool,
    step: float | None,
    inputs: Iterable[str | PathLike[str]],
) -> list[Path]:
    """As `export`, for a mission that has been replayed already."""
    mission = live.mission
    if step is not None and not 0 < step <= 1440:
        raise InputError(f"{step:g} is no step", place="step", remedy="Give minutes, above 0 and up to 1440")
    depot = mission.instance.depot
    wanted = (
        [formats] if isinstance(formats, str) else list(formats or FORMATS[: 2 if depot.lat is None else 3])
    )
    for name in wanted:
        if name not in FORMATS:
            raise InputError(
                f"there is no format {name!r}", place="formats", remedy=suggestion(name, FORMATS)
            )
    if "geojson" in wanted and not any(site.point for site in (depot, *mission.instance.customers)):
        raise InputError("GeoJSON needs coordinates, and the instance has none", remedy="Give lat and lon")
    last = outlook_of(live.snapshot, steady=steady)
    view = plan_view(mission.instance, last, ranges=live.likely_starts(steady=steady))
    files = {Path(folder, name): it.make(view, step) for name, it in EXPORTS.items() if it.format in wanted}
    make_folder(folder)
    protected = list(inputs)
    for path in files:
        check_output(path, *protected)
    for path, content in files.items():
        write_bytes(path, content)
    return list(files)
