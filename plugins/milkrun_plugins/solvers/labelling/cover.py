"""Branch and bound for an exact cover, in which a row may be needed several times."""

import math
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import Budget
from milkrun_plugins.solvers.network import Flags, Ints

_MOST_REMEMBERED = 500_000


class CoverSearch:
    """Depth-first search for the cover of least excess below `gap`. A set of columns is an integer's bits."""

    def __init__(
        self, uses: NDArray[np.uint8], excess: Ints, need: Ints, gap: int, steps: float, budget: Budget
    ) -> None:
        self.gap, self.steps = gap, steps
        self.found: list[int] | None = None
        self._uses, self._excess, self._need, self._budget = uses, excess.tolist(), need.tolist(), budget
        self._using = [_bits(row > 0) for row in uses.T]
        self._within = [[_bits(row <= left) for left in range(row.max(initial=0))] for row in uses.T]
        self._entries: dict[int, list[tuple[int, int]]] = {}
        self._seen: dict[tuple[int, ...], int] = {}

    def run(self) -> bool:
        """Search, and tell whether the search finished within its budget."""
        return self._branch(self._need, (1 << bisect_left(self._excess, self.gap)) - 1, 0, [])

    def _branch(self, need: list[int], alive: int, spent: int, chosen: list[int]) -> bool:
        """Choose the row that the fewest columns can cover, and try each of those columns."""
        options, fewest = 0, math.inf
        for left, using in zip(need, self._using, strict=True):
            if left:
                if not (ways := alive & using):
                    return True
                if (count := ways.bit_count()) < fewest:
                    options, fewest = ways, count
        if not options:
            if spent < self.gap:
                self.gap, self.found = spent, chosen
            return True
        if self._seen.get(state := tuple(need), self.gap) <= spent:
            return True
        if len(self._seen) < _MOST_REMEMBERED:
            self._seen[state] = spent
        while options:
            bit = options & -options
            column = bit.bit_length() - 1
            if (total := spent + self._excess[column]) >= self.gap:
                break
            self.steps -= 1
            if self.steps <= 0 or self._budget.expired():
                return False
            rest, fitting = need.copy(), alive & ((1 << bisect_left(self._excess, self.gap - total)) - 1)
            for row, times in self._entries_of(column):
                rest[row] -= times
                if rest[row] < len(self._within[row]):
                    fitting &= self._within[row][rest[row]]
            if not self._branch(rest, fitting, total, [*chosen, column]):
                return False
            options ^= bit
            alive ^= bit
        return True

    def _entries_of(self, column: int) -> list[tuple[int, int]]:
        if column not in self._entries:
            self._entries[column] = [entry for entry in enumerate(self._uses[column].tolist()) if entry[1]]
        return self._entries[column]


def _bits(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
