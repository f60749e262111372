"""Lets a notebook draw a result, although results know nothing of reports.

`milkrun_core/__init__.py`, which stands above both, says how they are drawn.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

draw: Callable[[Any], str]
"""Returns what a notebook shows of a mission or a comparison, as HTML."""
