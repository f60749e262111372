"""Plugins that are registered for the length of a test."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from milkrun_core.plugin.registry import registry


@contextmanager
def registered(*plugins: object) -> Iterator[None]:
    """Like `register`, but only inside the `with` block. Whatever else is registered there is undone too."""
    with registry().restored():
        registry().register(*plugins)
        yield
