"""Ordered fuzzy numbers along a route."""

from milkrun_core.plugin import Arithmetic, Corners


class OrderedFuzzy(Arithmetic[Corners]):
    """Ordered fuzzy numbers: a wait has negative orientation, so it takes width away.

    Definition 2 works branch by branch, so the four corners are all that a schedule has to carry.
    They are plain tuples here, for speed; `OFN` is the same algebra on whole branches.
    """

    name = "ofn"

    def number(self, corners: Corners) -> Corners:
        return corners

    def corners(self, number: Corners) -> Corners:
        return number

    def add(self, a: Corners, b: Corners) -> Corners:
        return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]

    def subtract(self, a: Corners, b: Corners) -> Corners:
        return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]

    def wait(self, arrive: Corners, moment: float) -> tuple[Corners, Corners]:
        """The wait is the X that solves `arrive + X = max(arrive, moment)`."""
        a, b, c, d = arrive
        end = max(a, moment), max(b, moment), max(c, moment), max(d, moment)
        return self.subtract(end, arrive), end
