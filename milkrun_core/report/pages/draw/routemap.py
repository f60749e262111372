"""The map: routes as straight lines between stops, with no background that would need the network."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from markupsafe import Markup

from milkrun_core.report.pages.draw import pens, svg
from milkrun_core.report.pages.draw.axis import round_step
from milkrun_core.report.pages.draw.lettering import shorten, text_width
from milkrun_core.report.pages.draw.sheet import Drawing, Key
from milkrun_core.report.pages.draw.svg import ALERT, INK, MUTED, PAST, RULE, Point, box, label, path, tag

PADDING = 30
NAMED_STOPS, NAMED_ROUTES = 120, 16
"""Beyond these, names are left to pointing."""
SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))
FREE, LINE, TAKEN = 0, 1, 10_000
LABEL_HEIGHT = 16


@dataclass(frozen=True)
class MapPoint:
    """A stop or a customer on the plane. `marked` singles it out with a ring."""

    point: Point
    name: str
    tip: str
    passing: bool = False
    late: bool = False
    marked: bool = False
    kind: Literal["stop", "drop", "reload", "depot", "point"] = "stop"


@dataclass(frozen=True)
class Track:
    """A route. Its first `frozen` legs are in the past; `end` is None if it is not known or not reached."""

    vehicle: str
    pen: pens.Pen
    start: Point | None
    pins: Sequence[MapPoint]
    end: Point | None
    frozen: int = 0
    shipments: Sequence[tuple[Point, Point]] = ()

    @property
    def stops(self) -> list[MapPoint]:
        """Return the pins that get a marker. A reload has its depot's sign instead."""
        return [pin for pin in self.pins if pin.kind != "reload"]

    def line(self) -> list[Point]:
        """Return the points that the route runs through."""
        return [point for point in (self.start, *(pin.point for pin in self.pins), self.end) if point]

    def trips(self) -> list[tuple[Point, Point]]:
        """Return the first leg of each trip that has a stop."""
        pins = [*([MapPoint(self.start, "", "", kind="reload")] if self.start else []), *self.pins]
        return [(a.point, b.point) for a, b in pairwise(pins) if a.kind == "reload" != b.kind]


@dataclass(frozen=True)
class RouteMap:
    """A map has north up. `frame` holds further points to keep in view, so two maps can share a scale."""

    depots: Sequence[MapPoint]
    tracks: Sequence[Track]
    unserved: Sequence[MapPoint] = ()
    unit: str = ""
    frame: Sequence[Point] = ()
    lowest: float = 120
    tallest: float = 560

    @property
    def crowded(self) -> bool:
        """Return whether there are too many routes to name in the legend, or to draw in full."""
        return len(self.tracks) > NAMED_ROUTES

    def points(self) -> list[Point]:
        """Return everything that the map shows."""
        return [pin.point for pin in (*self.depots, *self.unserved)] + [
            p for it in self.tracks for p in it.line()
        ]

    def __call__(self, width: float) -> Drawing:
        xs, ys = zip(*self.points(), *self.frame, strict=True)
        across, up = max(xs) - min(xs), max(ys) - min(ys)
        least = max(across, up) / 1e3 or 1.0
        scale = min((width - 2 * PADDING) / max(across, least), (self.tallest - 2 * PADDING) / max(up, least))
        height = max(up * scale + 2 * PADDING, self.lowest)
        middle = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2

        def at(point: Point) -> Point:
            return width / 2 + (point[0] - middle[0]) * scale, height / 2 - (point[1] - middle[1]) * scale

        stops = sum(len(track.pins) for track in self.tracks) + len(self.unserved)
        radius = max(1.6, min(5, width / math.sqrt(stops + 1) / 10))
        room = LabelPlacer(width, height)
        parts = [path([box(0, 0, width, height)], closed=True, stroke=RULE)]
        parts += [self._track(track, at, radius, room) for track in self.tracks]
        parts.append(pens.crosses([at(pin.point) for pin in self.unserved], max(radius, 3)))
        parts += [_target(at(pin.point), radius, pin.tip) for pin in self.unserved]
        for pin in self.depots:
            home, sign = at(pin.point), pens.depot_sign if pin.kind == "depot" else pens.parking_sign
            parts += [sign(*home), _target(home, 6, pin.tip)]
            room.keep_off(home, 9)
        parts += [*self._names(at, radius, room, stops), _scale_bar(scale, self.unit, height + 12)]
        return Drawing(Markup().join(parts), height + 18, self._keys())

    def _track(self, track: Track, at: Callable[[Point], Point], radius: float, room: LabelPlacer) -> Markup:
        stops, trips = [at(pin.point) for pin in track.pins], track.trips()
        home = [at(track.start)] if track.start else []
        end = [at(track.end)] if track.end else []
        shipments = [] if self.crowded else [_arc(at(a), at(b)) for a, b in track.shipments]
        numbered = trips if len(trips) > 1 and not self.crowded else []
        return tag(
            "g",
            _sketched(track.pen, home, stops, end, radius)
            if self.crowded
            else _traced(track, home + stops + end, radius, room),
            _shipments(shipments),
            *(_trip_number(n, at(a), at(b), track.pen, room) for n, (a, b) in enumerate(numbered, 1)),
            track.pen.markers([at(pin.point) for pin in track.stops if not pin.passing], radius),
            track.pen.markers([at(pin.point) for pin in track.stops if pin.passing], radius, hollow=True),
            pens.rings([at(pin.point) for pin in track.stops if pin.marked], INK),
            path([_around(at(pin.point), 8) for pin in track.stops if pin.late], closed=True, stroke=ALERT),
            *(_target(at(pin.point), radius, pin.tip) for pin in track.stops),
            data_vehicle=track.vehicle,
        )

    def _names(
        self, at: Callable[[Point], Point], radius: float, room: LabelPlacer, stops: int
    ) -> list[Markup]:
        served = [pin for track in self.tracks for pin in track.stops]
        for pin in (*served, *self.unserved):
            room.keep_off(at(pin.point), radius)
        wanted: list[tuple[MapPoint, str | None]] = [(pin, ALERT) for pin in self.unserved[:NAMED_ROUTES]]
        wanted += [(pin, ALERT if pin.late else None) for pin in served if pin.late or pin.marked]
        if stops <= NAMED_STOPS:
            wanted += [(pin, None) for pin in served]
        names = [room.place(at(pin.point), pin.name, 11, font_weight="bold") for pin in self.depots]
        seen = set()
        for pin, colour in wanted:
            if (pin.name, pin.point) not in seen:
                seen.add((pin.name, pin.point))
                clear = 11 if pin.marked or pin.late else radius + 3
                names.append(room.place(at(pin.point), pin.name, clear, fill=colour))
        return names

    def _keys(self) -> list[Key]:
        origin, dash = [(0.0, 0.0)], [[(-13.0, 0.0), (13.0, 0.0)]]
        pins = [pin for track in self.tracks for pin in track.pins]
        named = () if self.crowded else self.tracks
        keys = [Key(track.vehicle, track.pen.lines(dash) + track.pen.markers(origin, 4)) for track in named]
        plain = pens.Pen(0)
        signs = [
            (self.crowded, "a route", plain.lines(dash, 1) + plain.markers(origin, 3)),
            (self.crowded, "its way out and back", plain.lines(dash, 1, faint=True)),
            (any(pin.kind == "depot" for pin in self.depots), "depot", pens.depot_sign(0, 0)),
            (any(pin.kind == "point" for pin in self.depots), "start or end", pens.parking_sign(0, 0)),
            (any(it.trips()[1:] for it in named), "first leg of a trip", _disc(1, (0, 0), plain)),
            (any(it.shipments for it in named), "shipment", _shipments([_arc((-13, 3), (13, 3))])),
            (
                any(track.frozen for track in named),
                "committed",
                path(dash, stroke=PAST, stroke_width=2.4),
            ),
            (any(pin.marked for pin in pins), "changed or moved", pens.rings(origin, INK, 7)),
            (any(pin.passing for pin in pins), "pass, no service", plain.markers(origin, hollow=True)),
            (any(pin.late for pin in pins), "late", path([_around((0, 0), 7)], closed=True, stroke=ALERT)),
            (self.unserved, "unserved", pens.crosses(origin)),
        ]
        return keys + [Key(words, sign) for present, words, sign in signs if present]


def _traced(track: Track, line: list[Point], radius: float, room: LabelPlacer) -> Markup:
    """Draw a route with an arrow on every leg, and its past in grey."""
    if len(line) < 2:
        return Markup()
    room.avoid(line)
    past, ahead = line[: track.frozen + 1], line[track.frozen :]
    return (
        path([past], stroke=PAST, stroke_width=2.2)
        + path(_arrows(list(pairwise(past)), radius), closed=True, fill=PAST)
        + track.pen.lines([ahead] if ahead else [], min(1.6, radius / 2))
        + path(_arrows(list(pairwise(ahead)), radius), closed=True, fill=track.pen.colour)
    )


def _sketched(
    pen: pens.Pen, home: list[Point], stops: list[Point], end: list[Point], radius: float
) -> Markup:
    """Draw one route among many. It is faint to and from the depot, and its longest leg has an arrow."""
    if not stops:
        return Markup()
    longest = sorted(pairwise(stops), key=lambda leg: math.dist(*leg))[-1:]
    return (
        pen.lines([home + stops[:1], stops[-1:] + end], 0.7, faint=True)
        + pen.lines([stops], min(1.4, radius / 2.4))
        + path(_arrows(longest, radius), closed=True, fill=pen.colour)
    )


def _arc(begins: Point, ends: Point) -> list[Point]:
    """Return a bow between two points, which stands clear of a straight leg between them."""
    (x, y), dx, dy = begins, ends[0] - begins[0], ends[1] - begins[1]
    shares = ((n / 12, 0.6 * n / 12 * (1 - n / 12)) for n in range(13))
    return [(x + along * dx + aside * dy, y + along * dy - aside * dx) for along, aside in shares]


def _shipments(arcs: Sequence[list[Point]]) -> Markup:
    heads = _arrows([(arc[4], arc[8]) for arc in arcs], 1)
    return path(arcs, stroke=MUTED, stroke_dasharray="1.5 2.5") + path(heads, closed=True, fill=MUTED)


def _disc(number: int, point: Point, pen: pens.Pen) -> Markup:
    disc = tag("circle", cx=point[0], cy=point[1], r=7, fill="#fff", stroke=pen.colour)
    return disc + label(point[0], point[1] - 0.5, str(number), "middle", fill=pen.colour, font_size=10)


def _trip_number(number: int, begins: Point, ends: Point, pen: pens.Pen, room: LabelPlacer) -> Markup:
    point = (0.65 * begins[0] + 0.35 * ends[0], 0.65 * begins[1] + 0.35 * ends[1])
    room.keep_off(point, 8)
    return _disc(number, point, pen)


def _around(point: Point, reach: float) -> list[Point]:
    return box(point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach)


def _target(point: Point, radius: float, tip: str) -> Markup:
    reach = radius * 2
    return svg.target(point[0] - reach, point[1] - reach, 2 * reach, 2 * reach, tip)


def _arrows(legs: Sequence[tuple[Point, Point]], radius: float) -> list[list[Point]]:
    """Put an arrowhead a little past the middle of each leg that has room, so that there and back differ."""
    heads, size = [], max(radius, 3.5)
    for (x0, y0), (x1, y1) in legs:
        length = math.dist((x0, y0), (x1, y1))
        if length > 5 * radius:
            x, y = x0 + 0.56 * (x1 - x0), y0 + 0.56 * (y1 - y0)
            dx, dy = (x1 - x0) / length * size, (y1 - y0) / length * size
            outline = ((1.1, 0), (-1, 0.75), (-0.45, 0), (-1, -0.75))
            heads.append([(x + on * dx - off * dy, y + on * dy + off * dx) for on, off in outline])
    return heads


def _scale_bar(scale: float, unit: str, y: float) -> Markup:
    length = round_step(40 / scale)
    end = length * scale
    bar = path([[(0, y - 4), (0, y + 1), (end, y + 1), (end, y - 4)]], stroke=MUTED)
    return bar + label(end + 6, y - 1, f"{length:g} {unit}".strip(), fill=MUTED)


class LabelPlacer:
    """This knows the cost of covering each pixel of a map. Labels may cross lines, but prefer not to."""

    def __init__(self, width: float, height: float) -> None:
        self._cost = np.full((int(height) + 1, int(width) + 1), FREE, dtype=np.int16)

    def avoid(self, line: Iterable[Point]) -> None:
        """Prefer to keep off this line."""
        points = np.array(list(line))
        for start, end in pairwise(points):
            x, y = np.linspace(start, end, int(np.abs(end - start).max()) + 2).astype(int).T
            self._cost[y, x] = np.maximum(self._cost[y, x], LINE)

    def keep_off(self, point: Point, radius: float) -> None:
        """Never cover this marker."""
        x, y, r = round(point[0]), round(point[1]), round(radius)
        self._cost[max(0, y - r) : y + r, max(0, x - r) : x + r] = TAKEN

    def place(self, point: Point, words: str, clear: float = 8, **style: str | None) -> Markup:
        """Return the label beside the point, or nothing if there is no room for it."""
        bold = style.get("font_weight") == "bold"
        words = shorten(words, 130, bold=bold)
        across = round(text_width(words, bold=bold)) + 2
        rows, columns = self._cost.shape
        options = []
        for rank, (dx, dy) in enumerate(SIDES):
            gap = clear * (0.8 if dx and dy else 1)
            left = round(point[0] + dx * (gap + across / 2) - across / 2)
            top = round(point[1] + dy * (gap + LABEL_HEIGHT / 2) - LABEL_HEIGHT / 2)
            if 0 <= left < columns - across and 0 <= top < rows - LABEL_HEIGHT:
                options.append(
                    (self._cost[top : top + LABEL_HEIGHT, left : left + across].sum(), rank, left, top)
                )
        if not options or min(options)[0] >= TAKEN:
            return Markup()
        _, _, left, top = min(options)
        self._cost[top : top + LABEL_HEIGHT, left : left + across] = TAKEN
        return label(
            left + across / 2, top + LABEL_HEIGHT / 2, words, "middle", pointer_events="none", **style
        )
