"""A rule that a schedule breaks, in words and figures."""

from __future__ import annotations

from typing import NamedTuple

OF_TIME = frozenset({"window", "shift", "due", "break", "max_duration"})
"""The rules that a route can break only by being late. Such a route can still be driven."""


class Breach(NamedTuple):
    """`rule` is the key of the instance that is broken, and `words` is a sentence that names the vehicle."""

    rule: str
    words: str
    by: float | None = None
    customer: str | None = None
