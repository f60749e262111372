"""Classical fuzzy numbers, as in the paper's Fig. 1."""

from milkrun_core.plugin import Corners
from milkrun_plugins.arithmetic.ofn import OrderedFuzzy


class Triangular(OrderedFuzzy):
    """Classical fuzzy numbers with crisp waits: the width grows with every cycle.

    They add as ordered ones do. A sum is as wide as its two terms together, so
    `arrive + X = moment` has no fuzzy solution.
    """

    name = "triangular"

    def subtract(self, a: Corners, b: Corners) -> Corners:
        """The extension principle pairs the least of `a` with the greatest of `b`."""
        return a[0] - b[3], a[1] - b[2], a[2] - b[1], a[3] - b[0]

    def wait(self, arrive: Corners, moment: float) -> tuple[Corners, Corners]:
        """Return the shortest crisp wait after which even the earliest corner has reached `moment`."""
        pause = max(0.0, moment - arrive[0])
        wait = pause, pause, pause, pause
        return wait, self.add(arrive, wait)


class TriangularMax(Triangular):
    """Classical fuzzy numbers with the extension principle's max: the times of ofn, but wider waits."""

    name = "triangular-max"

    def wait(self, arrive: Corners, moment: float) -> tuple[Corners, Corners]:
        """The wait is `max(arrive, moment) - arrive`, which forgets that the two vary together."""
        return OrderedFuzzy.wait(self, arrive, moment)
