"""The ordered fuzzy number of the paper's section 3, as a library."""

from __future__ import annotations

import io
import operator
from collections.abc import Callable, Iterable
from decimal import Context, Decimal, localcontext
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from milkrun_core.plugin import Corners
from milkrun_plugins.arithmetic.branches import (
    Branches,
    Floats,
    aligned,
    bisector,
    curved,
    greater,
    reach,
    straight,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Method = Literal["centroid", "bisector", "mean", "first", "middle", "last"]
Values = TypeVar("Values", float, Floats)
ROUNDING = 1e-12
"""A step smaller than this share of a number's magnitude counts as flat."""
DECIMALS = Context(prec=60)
"""The corners are worked out in decimals, in which 0.1 + 0.2 is 0.3, and only then rounded to floats."""


class OFN:
    """An immutable pair of continuous functions f and g on [0, 1]: the up and the down branch (1).

    `OFN(2)` is crisp, `OFN(1, 2, 4)` a triangle and `OFN(1, 2, 3, 4)` has the corners f(0), f(1), g(1),
    g(0). Falling corners give a negative orientation. Operators work branch by branch (Definitions 1
    and 2) and take plain numbers too. The corners of a result are exact in the decimals that were typed.
    Products and quotients are curved, and each follows its curve to within 1e-8 of its greatest magnitude.
    """

    __slots__ = ("_branches", "_decimals")
    __array_ufunc__ = None  # A numpy scalar on the left then defers to the operators below.

    def __init__(self, *corners: float) -> None:
        if len(corners) not in (1, 3, 4):
            raise ValueError(f"an OFN takes one, three or four corners, not {len(corners)}")
        a, b, c, d = {1: corners * 4, 3: corners[:2] + corners[1:], 4: corners}[len(corners)]
        self._fill(Branches(np.array([0.0, 1.0]), np.array([[a, b], [d, c]], dtype=float)))

    def _fill(self, branches: Branches, decimals: Iterable[Decimal] | None = None) -> OFN:
        """Set the branches of a new number. `decimals` are its exact corners, if they are known."""
        if not np.isfinite(branches.values).all():
            raise ValueError("the branches of an OFN must be finite")
        self._branches = branches
        self._decimals = tuple(decimals or (Decimal(repr(corner)) for corner in self.corners))
        branches.values[[0, 0, 1, 1], [0, -1, -1, 0]] = [float(corner) for corner in self._decimals]
        return self

    def _with(self, other: OFN, operation: Callable[[Any, Any], Any], branches: Branches) -> OFN:
        """Return the number with these branches, whose corners are `operation` of the operands' corners."""
        with localcontext(DECIMALS):
            return object.__new__(OFN)._fill(branches, map(operation, self._decimals, other._decimals))

    def _apply(self, operation: Callable[[Any, Any], Any], other: OFN | float, curves: bool = False) -> OFN:
        other, combine = _number(other), curved if curves else straight
        return self._with(other, operation, combine(operation, self._branches, other._branches))

    @classmethod
    def from_branches(cls, up: ArrayLike, down: ArrayLike, levels: ArrayLike | None = None) -> OFN:
        """Return the number whose f and g join these values. `levels` rise from 0 to 1, by default evenly."""
        values = np.array([up, down], dtype=float)
        if values.ndim != 2 or values.shape[1] < 2:
            raise ValueError("each branch needs a list of at least two values")
        at = np.linspace(0, 1, values.shape[1]) if levels is None else np.array(levels, dtype=float)
        if at.shape != values.shape[1:] or at[0] != 0 or at[-1] != 1 or not (np.diff(at) > 0).all():
            raise ValueError("levels must rise from 0 to 1, one for each value of a branch")
        return object.__new__(OFN)._fill(Branches(at, values))

    @classmethod
    def starts(cls, route: Any) -> list[OFN]:
        """Return the whole start of service, bends included, at each stop of a route of an `ofn` mission.

        A mission stores only corners. The branches between them are rebuilt for a vehicle that drives at a
        steady pace, so they are not exact under `by_time`, and a route with breaks is refused.
        """
        if route.breaks:
            raise ValueError(
                f"{route.vehicle} takes breaks, which bend its times in ways that are not stored"
            )
        time, starts = cls(route.depart), []
        for stop in route.stops:
            time += cls(*stop.arrive) - cls(*time.corners)
            starts.append(time.maximum(stop.start[0]) if stop.wait[0] > 0 else time)
            time = starts[-1] + (cls(*stop.leave) - cls(*starts[-1].corners))
        return starts

    def up(self, level: Values) -> Values:
        """Return f at a level, or at an array of levels."""
        return cast(Values, _plain(self._branches.at(_level(level))[0]))

    def down(self, level: Values) -> Values:
        """Return g at a level, or at an array of levels."""
        return cast(Values, _plain(self._branches.at(_level(level))[1]))

    @property
    def corners(self) -> Corners:
        """Return (f(0), f(1), g(1), g(0)). They are the whole number only if its branches are straight."""
        up, down = self._branches.values.tolist()
        return up[0], up[-1], down[-1], down[0]

    @property
    def orientation(self) -> int:
        """Return 1 where f(0) < g(0), -1 where f(0) > g(0), and 0 where they meet, as in a crisp number."""
        first, _, _, last = self.corners
        if abs(first - last) <= self._noise() / 1000:
            return 0
        return 1 if first < last else -1

    @property
    def is_proper(self) -> bool:
        """Say whether it runs one way from f(0) through f(1) and g(1) to g(0), and so has a membership."""
        steps, noise = np.diff(self._branches.path()), self._noise()
        return bool((steps >= -noise).all() or (steps <= noise).all())

    def meets_theorem_1(self, other: OFN) -> bool:
        """Return whether Theorem 1 promises that `self + other` is proper.

        Both must be proper and of opposite orientations (a crisp number has either), and one at least
        as wide as the other in its up branch, its top and its down branch. Curved branches are compared
        piece by piece: their whole lengths would promise nothing about the levels between.
        """
        if not (self.is_proper and other.is_proper) or self.orientation * other.orientation > 0:
            return False
        mine, theirs = (abs(np.diff(part.path())) for part in aligned(self._branches, other._branches))
        noise = max(self._noise(), other._noise())
        return bool((mine >= theirs - noise).all() or (theirs >= mine - noise).all())

    def membership(self, x: Values) -> Values:
        """Return the membership (2) of a value, or of an array of values, in a proper number."""
        levels, (left, right) = self._outline()
        at = np.asarray(x, dtype=float)
        return cast(Values, _plain(np.minimum(reach(levels, left, at), reach(levels, -right, -at))))

    def cut(self, alpha: float) -> tuple[float, float]:
        """Return the alpha-cut of a proper number, least end first. At 0 it is the support."""
        low, high = self._outline().at(_level(alpha))
        return float(low), float(high)

    def possibility(self, deadline: float) -> float:
        """Return how possible it is that a proper number is at most `deadline`, from 0 to 1."""
        levels, (left, _) = self._outline()
        return float(reach(levels, left, np.asarray(deadline, dtype=float)))

    def necessity(self, deadline: float) -> float:
        """Return how certain it is that a proper number is at most `deadline`, from 0 to 1.

        It is 1 once the latest corner is on time. A plan for `alpha` has a necessity of at least 1 - alpha.
        """
        levels, (_, right) = self._outline()
        return 1 - float(reach(levels, -right, -np.nextafter(float(deadline), np.inf)))

    def defuzzify(self, method: Method = "centroid") -> float:
        """Return one crisp value that stands for the number.

        `first`, `middle` and `last` are f(1), the middle of the top, and g(1). `mean` is the mean of both
        branches over all levels. `centroid` is the centre of gravity and `bisector` halves the area; these
        two need a proper number.
        """
        _, first, last, _ = self.corners
        levels, values = self._branches
        mean = float(np.diff(levels) @ (values[:, :-1] + values[:, 1:]).sum(axis=0)) / 4
        simple = {"first": first, "middle": (first + last) / 2, "last": last, "mean": mean}
        if method in simple:
            return simple[method]
        if method == "bisector":
            return bisector(self._outline())
        if method != "centroid":
            raise ValueError(f"{method!r} is no method: choose centroid, bisector, {', '.join(simple)}")
        levels, (left, right) = self._outline()
        width, centre = np.maximum(right - left, 0), (left + right) / 2
        near = np.diff(levels) * (2 * width[:-1] + width[1:])
        far = np.diff(levels) * (width[:-1] + 2 * width[1:])
        area = near.sum() + far.sum()
        return float((near / area) @ centre[:-1] + (far / area) @ centre[1:]) if area else first

    def solve(self, total: OFN | float) -> OFN:
        """Return the X for which `self + X == total`. There always is one, though it may be improper."""
        return _number(total) - self

    def maximum(self, other: OFN | float) -> OFN:
        """Return the greater at each level of each branch: when service starts, if `other` is an opening."""
        other = _number(other)
        return self._with(other, max, greater(self._branches, other._branches))

    def minimum(self, other: OFN | float) -> OFN:
        """Return the lesser at each level of each branch."""
        return -(-self).maximum(-_number(other))

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw the number on Matplotlib axes, by default the current ones. An arrow gives its orientation."""
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca()
        levels, path = self._branches.levels, self._branches.path()
        (line,) = ax.plot(path, np.concatenate([levels, levels[::-1]]), **style)
        if self.orientation:
            arrow = {"arrowstyle": "-|>", "color": line.get_color()}
            ax.annotate("", (self.down(0.45), 0.45), (self.down(0.55), 0.55), arrowprops=arrow)
        ax.set(ylabel="level", ylim=(0, 1.05))
        return ax

    def _repr_svg_(self) -> str:
        from matplotlib.figure import Figure

        figure, text = Figure(figsize=(4, 2), layout="constrained"), io.StringIO()
        self.plot(figure.add_subplot()).set_title(repr(self), size=9)
        figure.savefig(text, format="svg")
        return text.getvalue()

    def isclose(self, other: OFN | float, tolerance: float = 1e-6) -> bool:
        """Return whether the two differ nowhere by more than `tolerance`."""
        return bool((abs(self._gap(other)) <= tolerance).all())

    def __add__(self, other: OFN | float) -> OFN:
        return self._apply(operator.add, other)

    def __sub__(self, other: OFN | float) -> OFN:
        return self._apply(operator.sub, other)

    def __mul__(self, other: OFN | float) -> OFN:
        return self._apply(operator.mul, other, curves=True)

    def __truediv__(self, other: OFN | float) -> OFN:
        if not all((branch > 0).all() or (branch < 0).all() for branch in _number(other)._branches.values):
            raise ZeroDivisionError(f"a branch of the divisor {other!r} touches zero")
        return self._apply(operator.truediv, other, curves=True)

    def __radd__(self, other: float) -> OFN:
        return self + other

    def __rsub__(self, other: float) -> OFN:
        return _number(other) - self

    def __rmul__(self, other: float) -> OFN:
        return self * other

    def __rtruediv__(self, other: float) -> OFN:
        return _number(other) / self

    def __neg__(self) -> OFN:
        return 0 - self

    def __abs__(self) -> OFN:
        return self.maximum(-self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OFN | int | float):
            return NotImplemented
        return not self._gap(other).any()

    def __lt__(self, other: OFN | float) -> bool:
        return bool((self._gap(other) < 0).all())

    def __le__(self, other: OFN | float) -> bool:
        return bool((self._gap(other) <= 0).all())

    def __gt__(self, other: OFN | float) -> bool:
        return bool((self._gap(other) > 0).all())

    def __ge__(self, other: OFN | float) -> bool:
        return bool((self._gap(other) >= 0).all())

    def __hash__(self) -> int:
        return hash(self.corners[0])  # A crisp number hashes as the float that it equals.

    def __repr__(self) -> str:
        corners = ", ".join(f"{corner:.12g}" for corner in self.corners)
        return f"OFN({corners})" if len(self._branches.levels) == 2 else f"<curved OFN through {corners}>"

    def _gap(self, other: OFN | float) -> Floats:
        """Return `self - other` at every level. Between the corners, a rounding error counts as no gap."""
        if not isinstance(other, OFN):
            gap = self._branches.values - float(other)
        else:
            gap = straight(np.subtract, self._branches, other._branches).values
        between = gap[:, 1:-1]
        between[abs(between) <= 1000 * self._noise()] = 0
        return gap

    def _noise(self) -> float:
        return ROUNDING * float(abs(self._branches.values).max())

    def _outline(self) -> Branches:
        """Return the left side, then the right, whichever the orientation."""
        if not self.is_proper:
            raise ValueError(f"{self!r} is improper: it has no membership function")
        levels, values = self._branches
        return Branches(levels, values[::-1] if self.orientation < 0 else values)


def _number(value: OFN | float) -> OFN:
    if isinstance(value, OFN):
        return value
    if not isinstance(value, int | float | np.integer | np.floating):
        raise TypeError(f"{value!r} is neither an OFN nor a number")
    return OFN(value)


def _level(level: float | Floats) -> Floats:
    levels = np.asarray(level, dtype=float)
    if not ((levels >= 0) & (levels <= 1)).all():
        raise ValueError(f"{level} is no level: levels run from 0 to 1")
    return levels


def _plain(values: Floats) -> Any:
    return values if values.ndim else float(values)
