"""`milkrun compare`."""

from __future__ import annotations

import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import click
from rich.live import Live
from rich.text import Text

from milkrun_core.cli import options
from milkrun_core.cli.output import draw, paper, tell
from milkrun_core.cli.stdout import print_json
from milkrun_core.files.write import check_output
from milkrun_core.model.errors import InputError
from milkrun_core.report.pages.comparison import comparison_page
from milkrun_core.report.printed import print_page
from milkrun_core.report.terminal import console, count, text
from milkrun_core.study.compare import Progress, Row, compare, load_comparison
from milkrun_core.study.compare.folder import CSV
from milkrun_core.study.compare.store import FILE

LINE_SECONDS = 30


class _Counter(Progress):
    """This shows one live line on a terminal, and elsewhere prints a line now and then."""

    def __init__(self) -> None:
        self.rows: int | None = None
        self._done = self._failed = 0
        self._since = self._told = time.monotonic()

    def began(self, rows: int, kept: int) -> None:
        self.rows, self._since = rows, time.monotonic()
        if kept:
            tell(f"Keeping {count(kept, 'finished run')}; {rows:,} to go.")

    def finished(self, row: Row) -> None:
        self._done += 1
        self._failed += not row.solved
        if not console(stderr=True).is_terminal and time.monotonic() > self._told + LINE_SECONDS:
            self._told = time.monotonic()
            tell(self.__rich__().plain)

    def notice(self, message: str) -> None:
        tell(message)

    def __rich__(self) -> Text:
        if self.rows is None:
            return text("Reading the instances", "dim")
        failed = f", {self._failed:,} failed" if self._failed else ""
        return text(
            f"{self._done:,} of {count(self.rows, 'run')}{failed}, {time.monotonic() - self._since:.0f} s",
            "dim",
        )


@click.command("compare")
@click.argument("config", type=options.PATH)
@click.option(
    "--out", type=options.PATH, metavar="DIR", help="Folder for the results. [default: results/CONFIG]"
)
@click.option("--jobs", type=int, metavar="N", help="Runs at once on this machine. [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
@click.option("--instance", "instances", multiple=True, metavar="PATTERN", help="Run only these. Repeatable.")
@click.option("--solver", "solvers", multiple=True, metavar="LABEL", help="Run only this solver. Repeatable.")
@click.option("--seed", "seeds", multiple=True, type=int, metavar="N", help="Run only this seed. Repeatable.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="In place of the config's time_limit.")
@click.option("--threads", type=int, metavar="N", help="For each run, in place of the config's threads.")
@click.option("--retry", is_flag=True, help="Run failed rows again.")
@options.report
@paper
@options.as_json
def command(
    config: Path, out: Path | None, report: Path | None, paper: Path | None, as_json: bool, **choices: Any
) -> None:
    """Run a config's instances x solvers x arithmetics x seeds, and sum them up.

    The config may `sweep` settings, and `simulate` each plan on random days; `milkrun init` writes a sample.
    The same command again runs only what is missing or has changed. A run that fails is a row with its
    status and log, so a comparison that finishes exits with 0.

    \b
    Example:
      milkrun compare compare.yaml --out results
    """
    out = out or Path("results", config.stem)
    if report is not None:
        inside = report.resolve().parent == out.resolve()
        if inside and report.name in (CSV, FILE):
            raise InputError("the report would overwrite the results", report, remedy="Choose another name")
        if out.is_dir() or not inside:
            check_output(report, config)
    counter, screen = _Counter(), console(stderr=True)
    try:
        with ExitStack() as stack:
            if screen.is_terminal:
                stack.enter_context(Live(counter, console=screen, transient=True, redirect_stdout=False))
            comparison = compare(config, out, progress=counter, **choices)
    except KeyboardInterrupt:
        if counter.rows is not None:
            with suppress(InputError):
                kept = count(len(load_comparison(out).rows), "finished run")
                tell(f"{kept} kept in {out}. The same command does the rest.")
        raise
    if as_json:
        print_json(comparison.to_json())
    else:
        print_page(comparison_page(comparison))
    tell(f"Wrote {out / CSV}")
    draw(comparison, report, paper)
