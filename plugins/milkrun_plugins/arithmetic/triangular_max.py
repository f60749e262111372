"""The fair classical baseline."""

from milkrun_core.plugin import Corners
from milkrun_plugins.arithmetic.triangular import Triangular


class TriangularMax(Triangular):
    """Classical fuzzy numbers with the extension principle's max: the times of ofn, but wider waits."""

    name = "triangular-max"

    def wait(self, arrive: Corners, moment: float) -> tuple[Corners, Corners]:
        """The wait is `max(arrive, moment) - arrive`, which forgets that the two vary together."""
        a, b, c, d = arrive
        end = max(a, moment), max(b, moment), max(c, moment), max(d, moment)
        return self.subtract(end, arrive), end
