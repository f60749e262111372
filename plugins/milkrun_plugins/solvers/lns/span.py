"""A stretch of the budget, in seconds, in trials or in both."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field

from milkrun_core.plugin import Budget


@dataclass
class Span:
    """A span is over when its trials are made or its time is up. With `budget.iterations` it has no time."""

    budget: Budget
    trials: int
    end: float = math.inf
    pace: float = 150_000
    """A rough count of one thread's trials in a second. It shapes the search, but never ends it."""
    begin: float = field(default_factory=time.monotonic)
    done: int = 0

    def share(self) -> float:
        """Return how much of the span has passed, from 0 to 1."""
        now = time.monotonic()
        if self.done >= self.trials or now >= self.end or self.budget.expired():
            return 1.0
        return max(self.done / self.trials, (now - self.begin) / (self.end - self.begin))

    def over(self) -> bool:
        """Return whether it is time to stop."""
        return self.share() >= 1

    def expected(self) -> float:
        """Estimate how many trials are left."""
        return max(1.0, min(self.trials - self.done, (self.end - time.monotonic()) * self.pace))

    def part(self, share: float) -> Span:
        """Return the next `share` of what is left. Whoever spends it adds its `done` to this one's."""
        now = time.monotonic()
        trials = math.ceil(share * (self.trials - self.done))
        return Span(self.budget, trials, now + share * (self.end - now), self.pace)

    def until(self, share: float, most: float) -> Span:
        """Return the span from now until `share` of the whole has passed, with no more than `most` trials."""
        trials = math.ceil(min(share * self.trials - self.done, most))
        return Span(self.budget, trials, self.begin + share * (self.end - self.begin), self.pace)
