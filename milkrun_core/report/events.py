"""Each event in a phrase."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Decision
from milkrun_core.report.summary import some, subject_of
from milkrun_core.report.view.words import lapse, moment


def base_ids(instance: Instance) -> set[str]:
    """Return the ids of the places where vehicles start, reload and end."""
    return {site.id for site in (instance.depot, *instance.depots, *instance.points)}


def event_phrase(
    decision: Decision, clock: Clock, names: Mapping[str, str] | None = None, bases: Collection[str] = ()
) -> str:
    """Say what was asked or reported. An unknown kind lists its fields.

    `names` replace ids, and `bases` are the ids of the places where vehicles start, reload and end.
    """
    fields = dict(decision.event.model_extra or {})
    fields.pop("id", None)
    once = " (this cycle only)" if fields.pop("once", False) else ""
    kind, phrases = decision.event.kind, _Phrases(fields, subject_of(decision), clock, names or {}, bases)
    listed = ", ".join(f"{key} {_shown(value)}" for key, value in fields.items())
    return (phrases.request(kind) or phrases.fact(kind) or f"{kind} ({listed})") + once


class _Phrases:
    def __init__(
        self,
        fields: dict[str, Any],
        subject: str | None,
        clock: Clock,
        names: Mapping[str, str],
        bases: Collection[str],
    ) -> None:
        self._fields, self._clock, self._names, self._bases = fields, clock, names, bases
        self._vehicle = fields.get("vehicle")
        self._who = self._name(subject or "")
        if fields.get("drop"):
            self._who = f"the drop of {self._who}"

    def _name(self, id_: str) -> str:
        return self._names.get(id_, id_)

    def _all(self, key: str) -> list[str]:
        return [self._name(id_) for id_ in self._fields[key]]

    def _range(self, window: list[float]) -> str:
        return " to ".join(map(self._clock.show, window))

    def request(self, kind: str) -> str | None:
        who, fields = self._who, self._fields
        match kind:
            case "window":
                return f"{who} asks for {self._times()}"
            case "relocate":
                point = ", ".join(f"{fields[key]:.10g}" for key in ("x", "y", "lat", "lon") if key in fields)
                where = fields.get("address") or self._name(fields.get("place") or "") or f"({point})"
                return f"{who} moves to {where}"
            case "order":
                return f"{who} places a new order"
            case "demand":
                asked = {"demand": "", "pickup": "a collection of "}
                amounts = (words + _shown(fields[key]) for key, words in asked.items() if key in fields)
                return f"{who} asks for {' and '.join(amounts)}"
            case "cancel":
                return f"{who} cancels"
            case "pin":
                return f"{who} is pinned to {self._vehicle or 'its vehicle'}"
            case "move":
                place = f" as stop {fields['position']}" if fields.get("position") else ""
                return f"{who} is moved to {self._vehicle}{place}"
            case "unpin":
                return f"{who} may go on any vehicle again"
        return None

    def _times(self) -> str:
        fields, show = self._fields, self._clock.show
        windows = [fields["window"]] if "window" in fields else fields.get("windows", [])
        parts = [" or ".join(map(self._range, windows))]
        if "release" in fields:
            parts.append(f"loading from {show(fields['release'])}")
        if "due" in fields:
            parts.append(f"its goods to be in by {show(fields['due'])}")
        return " and ".join(filter(None, parts))

    def fact(self, kind: str) -> str | None:
        fields, vehicle = self._fields, self._vehicle
        match kind:
            case "delay":
                return self._delay()
            case "breakdown" if fields.get("after") in self._bases:
                return f"{vehicle} breaks down, having served nobody"
            case "breakdown" if "after" in fields:
                return f"{vehicle} breaks down after {self._name(fields['after'])}"
            case "breakdown":
                return f"{vehicle} breaks down"
            case "traffic":
                where = f" around {some(self._all('places'))}" if "places" in fields else ""
                return f"travel takes {figure(fields['factor'])} times the normal time{where}"
            case "progress" if fields["customer"] in self._bases:
                return f"{vehicle} has been back to {self._who}"
            case "progress":
                return f"{vehicle} leaves {self._who}"
            case "failed":
                again = f", to try again from {self._range(fields['retry'])}" if "retry" in fields else ""
                return f"{vehicle} could not serve {self._who} ({fields['reason']}){again}"
            case "retract":
                return f"the report {fields['event']} is taken back"
            case "promise":
                whom = some(self._all("customers")) if "customers" in fields else "all customers"
                return f"the planned times are promised to {whom}"
            case "vehicle":
                return f"the spare vehicle {fields['vehicle']['id']} joins the fleet"
            case "closed":
                until = moment(self._clock, fields["until"])
                return f"the way between {' and '.join(self._all('places'))} is closed until {until}"
        return None

    def _delay(self) -> str:
        clock, by, before = self._clock, self._fields["by"], self._fields.get("before")
        span = f"{_shown(by)} {clock.unit}"
        if clock.unit != "min" and isinstance(by, int | float):
            span = lapse(clock, by)
        if before is None:
            return f"{self._vehicle} is delayed by {span}"
        where = "is still at" if before in self._bases else "has yet to serve"
        return f"{self._vehicle} {where} {self._name(before)}" + (f", and needs {span} more" if by else "")


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return _shown(value[0]) if len(value) == 1 else f"[{', '.join(map(_shown, value))}]"
    return figure(value) if isinstance(value, float) else str(value)
