"""The fuzzy schedule: ribbons that widen on the road and narrow at each wait (the paper's Fig. 2b)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from milkrun_core.model.clock import Clock, figure
from milkrun_core.model.mission import Stop
from milkrun_core.report.pages.draw import svg, tips
from milkrun_core.report.pages.draw.axis import Axis, AxisRange
from milkrun_core.report.pages.draw.lane import Kind, Lane, LaneRow, Piece, lay_out
from milkrun_core.report.pages.draw.lettering import shorten, text_width
from milkrun_core.report.pages.draw.sheet import Drawing, Key
from milkrun_core.report.pages.draw.svg import (
    ALERT,
    INK,
    MUTED,
    PAST,
    RULE,
    SHADE,
    Point,
    box,
    label,
    path,
    tag,
)
from milkrun_core.report.view.model import StopView, TakenBreak
from milkrun_core.report.view.words import risk_marks, spread, state_words, title

STYLES: dict[Kind, tuple[float, float]] = {
    "road": (0.28, 0.8),
    "wait": (0, 0.8),
    "layover": (0, 0.6),
    "break": (0.55, 1.2),
    "service": (1, 2.6),
    "reload": (1, 2.6),
}
"""The opacity of the fill and the width of the outline. The outline is all that shows of a crisp service."""
OWN_COLOURS: dict[Kind, str] = {"break": "#e0a800", "reload": INK}
GAUGE_WIDTH, BAR = 104, 38


def span_of(lanes: Sequence[Lane], now: float | None = None) -> AxisRange:
    """Return the times that these lanes cover."""
    times = [] if now is None else [now]
    for lane in lanes:
        times += [lane.depart[0], lane.back[3], *(stop.leave[3] for stop in lane.stops)]
    ends = [lane.ready[3] for lane in lanes if not lane.broken_down]
    return AxisRange.of(min(times, default=0), max(times, default=0), max(ends, default=0))


def step_for(stops: int) -> float:
    """Return the height of each line in a schedule of so many stops."""
    if stops <= 15:
        return 40
    return 26 if stops <= 40 else 17


def _fill(kind: Kind, colour: str, shapes: Sequence[Sequence[Point]], weight: float = 1) -> Markup:
    return path(
        shapes,
        closed=True,
        fill=colour,
        fill_opacity=STYLES[kind][0],
        stroke=colour,
        stroke_width=STYLES[kind][1] * weight,
        stroke_linejoin="round",
        stroke_dasharray="1 3" if kind == "layover" else None,
    )


def _closes(windows: Sequence[Sequence[Point]]) -> Markup:
    """Draw a stroke where each window closes, which shows even where the ribbon covers the window."""
    return path(([(x, top - 1), (x, bottom + 1)] for _, (x, top), (_, bottom), _ in windows), stroke=INK)


def _service_last(key: tuple[Kind, str]) -> bool:
    return key[0] == "service"


def _keys(lanes: Sequence[Lane]) -> list[Key]:
    colour = lanes[0].pen.colour if lanes else INK
    widening, narrowing = [(-12, -1), (12, -6), (12, 6), (-12, 1)], [(-12, -6), (12, 0), (-12, 6)]
    keys = [
        Key("on the road, earliest to latest", _fill("road", colour, [widening])),
        Key("typical", path([[(-12, 0), (12, 0)]], stroke=INK)),
        Key("wait", _fill("wait", colour, [narrowing])),
        Key("layover", _fill("layover", colour, [narrowing])),
        Key("service", _fill("service", colour, [box(-12, -4, 12, 4)])),
        Key("window", path([box(-12, -5, 12, 5)], closed=True, fill=SHADE) + _closes([box(-12, -5, 12, 5)])),
    ]
    occasional: list[tuple[bool, str, Kind, str]] = [
        (any(lane.pauses for lane in lanes), "break", "break", OWN_COLOURS["break"]),
        (any(stop.reload for lane in lanes for stop in lane.stops), "reload", "reload", INK),
        (any(lane.frozen for lane in lanes), "frozen past", "service", PAST),
    ]
    swatch = [box(-12, -4, 12, 4)]
    return keys + [Key(words, _fill(kind, tint, swatch)) for on, words, kind, tint in occasional if on]


@dataclass(frozen=True)
class LaneChart:
    """A schedule draws lanes on one time axis. `names` are the customers' long names."""

    lanes: Sequence[Lane]
    clock: Clock
    span: AxisRange
    step: float
    now: float | None = None
    names: Mapping[str, str] = field(default_factory=dict)

    def __call__(self, width: float) -> Drawing:
        ids = [text_width(title(stop), bold=True) + 14 for lane in self.lanes for stop in lane.stops]
        titles = [text_width(lane.title or lane.vehicle, bold=True) + 14 for lane in self.lanes]
        gutter = min(max([text_width("return") + 14, *ids, *titles]), width * 0.3) + 10
        spare = width > 500
        loaded = spare and any(lane.capacity for lane in self.lanes)
        axis = Axis(self.span, self.clock, gutter, width - (78 if spare else 6) - GAUGE_WIDTH * loaded)
        top = y = 18.0 if self.now is None else 34.0
        parts = []
        for lane in self.lanes:
            pieces, lines = lay_out(lane, y + 12, self.step)
            parts.append(path([[(0, y), (width, y)]], stroke=RULE))
            body = [self._ribbon(lane, pieces, lines, axis), self._title(lane, y + 12, axis)]
            body += [self._line(lane, line, axis, width, spare) for line in lines]
            body += [_gauges(lane, y + 12, lines, axis.right + 16)] * loaded
            parts.append(tag("g", *body, data_vehicle=lane.vehicle))
            y = lines[-1].bottom + 8
        parts = [axis.draw(top, y, width), *parts, path([[(0, y), (width, y)]], stroke=MUTED)]
        if spare:
            parts.append(label(width, top - 9, "buffer", "end", fill=MUTED))
        if loaded:
            parts.append(label(axis.right + 28, top - 9, "aboard", fill=MUTED))
        if self.now is not None:
            past = path([box(axis.left, top, axis(self.now), y)], closed=True, fill=PAST, fill_opacity=0.1)
            parts = [past, parts[0], self._now(self.now, axis, top, y, width), *parts[1:]]
        return Drawing(Markup().join(parts), y + 36, _keys(self.lanes) + [GAUGE_KEY] * loaded)

    def _now(self, now: float, axis: Axis, top: float, bottom: float, width: float) -> Markup:
        x, name = axis(now), f"now, {self.clock.show(now)}"
        half = text_width(name, bold=True) / 2
        line = path([[(x, top), (x, bottom)]], stroke=INK, stroke_dasharray="4 3", pointer_events="none")
        arrow = path([[(x - 4, top - 3), (x + 4, top - 3), (x, top + 4)]], closed=True, fill=INK)
        return line + arrow + label(min(max(x, half), width - half), 7, name, "middle", font_weight="bold")

    def _title(self, lane: Lane, y: float, axis: Axis) -> Markup:
        name = shorten(lane.title or lane.vehicle, axis.left - 24, bold=True)
        return lane.pen.markers([(5, y)]) + label(14, y, name, font_weight="bold")

    def _ribbon(self, lane: Lane, pieces: list[Piece], lines: list[LaneRow], axis: Axis) -> Markup:
        def shape(piece: Piece, low: int, high: int) -> list[Point]:
            upper = [(axis(piece.begins[corner]), piece.top) for corner in (low, high)]
            return upper + [(axis(piece.ends[corner]), piece.bottom) for corner in (high, low)]

        windows, closes = [], []
        for line in lines:
            if line.stop and line.stop.window:
                opens, close = line.stop.window
                right = max(axis(close), axis(opens) + 1) if close <= self.span.last else axis.right
                windows.append(box(axis(opens), 2 * line.middle - line.bottom, right, line.bottom))
                if close <= self.span.last:
                    closes.append(_closes(windows[-1:]))
                elif close < self.clock.period or opens > 0:
                    # The scale ends before this window does, so its close is written out.
                    words = f"to {self.clock.show(close)}"
                    closes.append(label(right - 2, line.middle - 0.5, words, "end", fill=MUTED, font_size=10))
        groups: dict[tuple[Kind, str], list[list[Point]]] = {}
        # A layover is drawn to show the ribbon narrowing. With no width it would look like more driving.
        for piece in (it for it in pieces if it.kind != "layover" or it.begins[0] < it.begins[3]):
            colour = PAST if piece.frozen else OWN_COLOURS.get(piece.kind, lane.pen.colour)
            block = box(axis(piece.begins[0]), piece.top, axis(piece.ends[3]), piece.bottom)
            groups.setdefault((piece.kind, colour), []).append(
                block if piece.kind == "break" else shape(piece, 0, 3)
            )
        weight = min(1, 0.3 + self.step / 36)
        typical = (shape(piece, 1, 2) for piece in pieces if piece.kind != "layover")
        back = [] if lane.broken_down else [(axis(sum(lane.back[1:3]) / 2), lines[-1].middle)]
        return (
            path(windows, closed=True, fill=SHADE)
            + Markup().join(_fill(*key, groups[key], weight) for key in sorted(groups, key=_service_last))
            + path(typical, closed=True, stroke=INK, stroke_width=0.7, stroke_linejoin="round")
            + Markup().join(closes)
            + lane.pen.markers(back, 3.5)
        )

    def _line(self, lane: Lane, line: LaneRow, axis: Axis, width: float, spare: bool) -> Markup:
        stop, state, alarms = line.stop, "", []
        if stop is None:
            name, buffer, late, times = (
                "end" if lane.open else "return",
                lane.buffer,
                lane.late,
                lane.back[::3],
            )
            note, tip = "broken down" if lane.broken_down else "", tips.return_tip(lane, self.clock)
            if lane.broken_down:
                name, times = "", (lane.stops[-1].leave if lane.stops else lane.depart)[::3]
        elif isinstance(stop, TakenBreak):
            name, buffer, late, times = "break", None, stop.late, stop.start[::3]
            note, tip = "", tips.pause_tip(stop, lane.vehicle, self.clock)
        else:
            name, buffer, late, times = title(stop), stop.buffer, stop.late, (stop.arrive[0], stop.leave[3])
            note = "pass" if stop.passing else lane.notes.get(stop.id, "")
            state = state_words(stop, self.clock)
            risks = stop.risks if isinstance(stop, StopView) else ()
            alarms = risk_marks(kind for kind in risks if kind != "window")
            if stop.state == "failed":
                note, alarms = "", [state]
            if state or "overdue" in risks:
                buffer = buffer if late else None
            tip = tips.stop_tip(stop, lane.vehicle, self.names.get(title(stop)), self.clock)
        note = ", ".join(filter(None, ["late" if late else "", *alarms, note]))
        if note and isinstance(stop, Stop) and stop.state == "reported":
            note += f", {state}"
        colour = ALERT if late or alarms or (stop is None and lane.broken_down) else None
        parts = []
        if name:
            usual = None if isinstance(stop, Stop) else MUTED
            shade = colour or usual
            weight = "bold" if note else None
            name = shorten(name, axis.left - 24, bold=bool(note))
            parts.append(label(14, line.middle, name, fill=shade, font_weight=weight))
        if spare and buffer is not None:
            parts.append(
                label(width, line.middle, tips.brief(buffer, self.clock), "end", fill=colour or MUTED)
            )
        if stop is None and not note:
            words = " to ".join(dict.fromkeys(spread(self.clock, lane.back)[::2]))
            parts.append(_beside(words, axis(times[0]), axis(times[1]), line.middle, axis))
        if state and not note:
            parts.append(_beside(state, axis(times[0]), axis(times[1]), line.middle + 3, axis))
        if note:
            parts.append(_note(note, axis(times[0]), axis(times[1]), line.middle, axis, colour))
        return Markup().join([*parts, svg.target(0, line.top, width, line.bottom - line.top, tip)])


def _beside(words: str, begins: float, ends: float, y: float, axis: Axis) -> Markup:
    """Write a return's time or a stop's state beside it, if either side has room for it."""
    if ends + 8 + text_width(words, 10) <= axis.right:
        return label(ends + 8, y - 4, words, fill=MUTED, font_size=10)
    if begins - 8 - text_width(words, 10) < axis.left:
        return Markup()
    return label(begins - 8, y + 7, words, "end", fill=MUTED, font_size=10)


def _note(note: str, begins: float, ends: float, y: float, axis: Axis, colour: str | None) -> Markup:
    """Write words that point at a stop, from the right if they have room there."""
    right, left = axis.right - ends - 14, begins - axis.left - 14
    side = 1 if right >= min(left, text_width(note, 11, bold=True)) else -1
    x = ends + 4 if side > 0 else begins - 4
    arrow = path([[(x, y), (x + 6 * side, y - 4), (x + 6 * side, y + 4)]], closed=True, fill=colour or INK)
    note = shorten(note, max(right if side > 0 else left, 30), 11, bold=True)
    anchor = None if side > 0 else "end"
    behind = box(x + 7 * side, y - 7, x + (11 + text_width(note, 11, bold=True)) * side, y + 7)
    backing = path([behind], closed=True, fill="#fff", fill_opacity=0.85)
    return (
        backing + arrow + label(x + 9 * side, y, note, anchor, fill=colour, font_weight="bold", font_size=11)
    )


def _gauge_bars(
    left: float, shares: Sequence[tuple[float, float]], colour: str, length: float = BAR
) -> Markup:
    """Draw a frame at each height, filled to its share."""
    filled = [box(left, y - 4, left + length * min(max(share, 0), 1.1), y + 4) for y, share in shares]
    frames = [box(left, y - 4, left + length, y + 4) for y, _ in shares]
    return path(filled, closed=True, fill=colour, fill_opacity=0.6) + path(
        frames, closed=True, stroke=MUTED, stroke_width=0.6
    )


GAUGE_KEY = Key("aboard on leaving, against capacity", _gauge_bars(-12, [(0, 0.6)], MUTED, 24))


def _gauges(lane: Lane, top: float, lines: Sequence[LaneRow], left: float) -> Markup:
    """Draw a bar for the departure, at the height `top`, and for each stop. It is the fullest dimension."""
    heights = [top, *(line.middle for line in lines if isinstance(line.stop, Stop))]
    shares, words = [], []
    for y, load in zip(heights, lane.loads, strict=False):
        if dimensions := [
            (held / most, held, most) for held, most in zip(load, lane.capacity or (), strict=False) if most
        ]:
            share, held, most = max(dimensions)
            shares.append((y, share))
            text = shorten(f"{figure(held)}/{figure(most)}", GAUGE_WIDTH - BAR, 10)
            words.append(label(left + BAR + 4, y - 0.5, text, fill=MUTED, font_size=10))
    return _gauge_bars(left, shares, lane.pen.colour) + Markup().join(words)
