"""What commands share at the edge: progress, Ctrl-C, notes and reports."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import click
from rich.text import Text

from milkrun_core.model.clock import figure
from milkrun_core.model.instance import Instance
from milkrun_core.model.mission import Mission
from milkrun_core.planning.options import Monitor
from milkrun_core.report.terminal import console, text

QUIET_SECONDS = 0.4

paper = click.option(
    "--paper",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Save each table as LaTeX and Markdown, and each chart as SVG and PDF.",
)


def tell(*messages: str) -> None:
    """Say something beside the result, on standard error."""
    for message in messages:
        console(stderr=True).print(text(message), soft_wrap=True)


def tell_notes(notes: Iterable[str]) -> None:
    """Say what a reader assumed or corrected."""
    tell(*(f"Note: {note}" for note in notes))


def tell_questions(questions: Iterable[str]) -> None:
    """Warn of what is still in doubt about a sheet."""
    tell(*(f"Warning: open question: {words}" for words in questions))


def tell_reading(found: Instance | Mission) -> None:
    """Say what was assumed in reading an instance, and what is in doubt. A mission's notes are old news."""
    if isinstance(found, Instance):
        tell_notes(found.notes)
    instance = found if isinstance(found, Instance) else found.instance
    tell_questions((instance.questions or {}).values())


def draw(result: Any, path: Path | None, paper: Path | None = None) -> None:
    """Write the HTML report, and the tables and charts for a paper, if they are wanted."""
    if paper is not None:
        from milkrun_core.report.export.paper import write_paper

        tell(f"Wrote {len(write_paper(result, paper))} files in {paper}")
    if path is not None:
        from milkrun_core.report.html import write_report

        write_report(result, path)
        tell(f"Wrote {path}")


class _StatusLine(Monitor):
    """One line that shows the task, its time and its best cost, once the work has lasted a moment."""

    def __init__(self) -> None:
        super().__init__()
        self._opened = time.monotonic()
        self.began("Working", None)

    def began(self, task: str, limit: float | None) -> None:
        self._task, self._limit, self._since, self._best = task, limit, time.monotonic(), ""

    def solving(self, limit: float | None) -> None:
        if limit is not None and self._limit is not None:
            self._since = time.monotonic() - (self._limit - limit)

    def improved(self, seconds: float, cost: float, unserved: int) -> None:
        self._best = f", cost {figure(cost)}" + (f", {unserved} unserved" if unserved else "")

    def notice(self, message: str) -> None:
        tell(message)

    def __rich__(self) -> Text:
        if time.monotonic() - self._opened < QUIET_SECONDS:
            return Text()
        limit = f" of {figure(self._limit)}" if self._limit else ""
        spent = time.monotonic() - self._since
        return text(f"{self._task}: {spent:.1f}{limit} s{self._best} (Ctrl-C keeps the best so far)", "dim")


@contextmanager
def watching() -> Iterator[Monitor]:
    """Yield a monitor that shows progress. One Ctrl-C ends the search, and a second ends the program."""
    monitor, screen = _StatusLine(), console(stderr=True)

    def interrupt(*_: object) -> None:
        monitor.stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, interrupt))
        if screen.is_terminal:
            from rich.live import Live

            stack.enter_context(Live(monitor, console=screen, transient=True, redirect_stdout=False))
        yield monitor
    if monitor.stop.is_set():
        tell("Interrupted: this is the best result so far.")
