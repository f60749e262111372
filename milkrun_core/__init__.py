"""The public Python API. Names load on first use, so that the command line starts at once."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from milkrun_core.model import notebook as _notebook

if TYPE_CHECKING:
    from milkrun_core.files.load import load as load
    from milkrun_core.files.load import load_events as load_events
    from milkrun_core.files.load import load_mission as load_mission
    from milkrun_core.files.load import parse_instance as parse_instance
    from milkrun_core.files.write import save as save
    from milkrun_core.learning import learn as learn
    from milkrun_core.missions import plan as plan
    from milkrun_core.missions import replan as replan
    from milkrun_core.missions import run as run
    from milkrun_core.missions import undo as undo
    from milkrun_core.missions.live import Live as Live
    from milkrun_core.missions.offer import offer as offer
    from milkrun_core.model.errors import InputError as InputError
    from milkrun_core.model.errors import MilkrunError as MilkrunError
    from milkrun_core.model.errors import PluginError as PluginError
    from milkrun_core.model.instance import Instance as Instance
    from milkrun_core.model.mission import Mission as Mission
    from milkrun_core.planning.check import check as check
    from milkrun_core.planning.day.history import plan_in_force as plan_in_force
    from milkrun_core.planning.options import Monitor as Monitor
    from milkrun_core.plugin.registry import register as register
    from milkrun_core.plugin.registry.listing import plugins as plugins
    from milkrun_core.report.export import export as export
    from milkrun_core.report.export.paper import write_paper as write_paper
    from milkrun_core.report.html import write_charts as write_charts
    from milkrun_core.report.html import write_report as write_report
    from milkrun_core.report.python import plot as plot
    from milkrun_core.report.python import to_frame as to_frame
    from milkrun_core.study.compare import compare as compare
    from milkrun_core.study.compare import load_comparison as load_comparison
    from milkrun_core.study.generate import generate as generate
    from milkrun_core.study.growth import growth as growth
    from milkrun_core.study.simulate import simulate as simulate
    from milkrun_core.study.size import size as size
    from milkrun_core.weeks import week as week

_HOMES = {
    "load": "files.load",
    "load_events": "files.load",
    "load_mission": "files.load",
    "parse_instance": "files.load",
    "save": "files.write",
    "InputError": "model.errors",
    "MilkrunError": "model.errors",
    "PluginError": "model.errors",
    "Instance": "model.instance",
    "Mission": "model.mission",
    "check": "planning.check",
    "plan_in_force": "planning.day.history",
    "plan": "missions",
    "run": "missions",
    "replan": "missions",
    "undo": "missions",
    "Live": "missions.live",
    "offer": "missions.offer",
    "Monitor": "planning.options",
    "register": "plugin.registry",
    "plugins": "plugin.registry.listing",
    "generate": "study.generate",
    "growth": "study.growth",
    "simulate": "study.simulate",
    "size": "study.size",
    "week": "weeks",
    "learn": "learning",
    "compare": "study.compare",
    "load_comparison": "study.compare",
    "write_report": "report.html",
    "write_charts": "report.html",
    "export": "report.export",
    "write_paper": "report.export.paper",
    "plot": "report.python",
    "to_frame": "report.python",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__


def _draw(result: Any) -> str:
    from milkrun_core.report.python import notebook_html

    return notebook_html(result)


_notebook.draw = _draw
