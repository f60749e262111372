"""Runs whatever a config asks for and its folder lacks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from os import PathLike
from pathlib import Path

from filelock import FileLock, Timeout

from milkrun_core.files.write import check_output, write_text
from milkrun_core.model.arguments import validated
from milkrun_core.model.errors import InputError, PluginError, suggestion
from milkrun_core.model.values import FileModel, Positive
from milkrun_core.planning.options import cores
from milkrun_core.study.compare.config import Count
from milkrun_core.study.compare.folder import CSV, as_csv, gathered, outline
from milkrun_core.study.compare.grid import Run, RunGrid, read_grid
from milkrun_core.study.compare.results import Comparison, Row
from milkrun_core.study.compare.store import FILE, Name, Stored, name_of, opened
from milkrun_core.study.compare.workers.pool import run_here
from milkrun_core.study.compare.workers.provenance import libraries, machine
from milkrun_core.study.compare.workers.task import Result, Task, failed


class _Overrides(FileModel):
    time_limit: Positive | None
    threads: Count | None


class Progress:
    """Subclass this to hear how a comparison goes."""

    def began(self, rows: int, kept: int) -> None:
        """This many rows are to be run, and so many are kept from before."""

    def finished(self, row: Row) -> None:
        """A row is stored. Its gap is not known yet."""

    def notice(self, message: str) -> None:
        """The user should know this message."""


def compare(
    config: str | PathLike[str],
    out: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    instances: Sequence[str] = (),
    solvers: Sequence[str] = (),
    seeds: Sequence[int] = (),
    time_limit: float | None = None,
    threads: int | None = None,
    retry: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Run a config into the folder `out`, skipping the rows that it already holds.

    `jobs` runs go at once, as far as there are cores; or they go to the Dask `scheduler` at that address.
    `instances` (patterns), `solvers` (labels) and `seeds` narrow what is run now. `time_limit` and `threads`
    replace the config's, though not a solver's own. `retry` runs failed rows again. A failed run is a row,
    never an exception. On Ctrl-C the finished rows are kept and written.
    """
    progress, folder = progress or Progress(), Path(out)
    if jobs is not None and (jobs < 1 or scheduler is not None):
        remedy = "Give 1 or more" if jobs < 1 else "With a scheduler, its workers set the number"
        raise InputError(f"{jobs} is not allowed", place="jobs", remedy=remedy)
    given = validated(_Overrides, time_limit=time_limit, threads=threads).model_dump(exclude_none=True)
    grid = read_grid(Path(config))
    grid = replace(grid, config=grid.config.model_copy(update=given))
    runs = list(grid.runs(cores() if scheduler is None else None))
    chosen = _narrowed(runs, instances, solvers, seeds)
    for note in _notes(grid, jobs, scheduler):
        progress.notice(note)
    for words in dict.fromkeys(
        words for case in grid.cases for words in (case.instance.questions or {}).values()
    ):
        progress.notice(f"Warning: open question: {words}")
    with _claimed(folder, grid), opened(folder, create=True) as store:
        wanted, stored = outline(grid, runs), store.rows()
        store.set_outline(wanted)
        due = [run for run in chosen if not _done(run, stored, folder, retry)]
        rows = sum(len(run.blanks) for run in due)
        progress.began(rows, sum(len(run.blanks) for run in chosen) - rows)

        def keep(run: Run, result: Result) -> None:
            for row in store.add(result, run.key, run.terms):
                progress.finished(row)

        if scheduler is None or not due:
            results = run_here(_tasks(due, keep), min(jobs or cores(), cores()))
        else:
            from milkrun_core.study.compare.workers.cluster import run_there

            results = run_there(_tasks(due, keep), scheduler, progress.notice)
        try:
            with closing(results):
                for run, result in results:
                    keep(run, result)
        finally:
            comparison = gathered(store, wanted)
            write_text(folder / CSV, as_csv(comparison))
    return comparison


def _narrowed(
    runs: list[Run], instances: Sequence[str], solvers: Sequence[str], seeds: Sequence[int]
) -> list[Run]:
    chosen = runs
    for column, wanted in (("instance", instances), ("solver", solvers), ("seed", seeds)):
        known = list(dict.fromkeys(str(getattr(run.blanks[0], column)) for run in runs))
        names: set[str] = set()
        for pattern in [wanted] if isinstance(wanted, str) else map(str, wanted):
            matches = (
                [pattern] if pattern in known else [name for name in known if fnmatchcase(name, pattern)]
            )
            if not matches:
                raise InputError(f"the config has no {column} {pattern!r}", remedy=suggestion(pattern, known))
            names.update(matches)
        chosen = [run for run in chosen if not names or str(getattr(run.blanks[0], column)) in names]
    return chosen


def _notes(grid: RunGrid, jobs: int | None, scheduler: str | None) -> Iterator[str]:
    yield from grid.notes
    if scheduler is not None:
        return
    if jobs is not None and jobs > cores():
        yield f"Running {cores()} at once, not {jobs}: there are no more cores."
    for entrant, _ in grid.solvers:
        if (threads := entrant.threads or grid.config.threads) > cores():
            yield f"{entrant.title} gets {cores()} of its {threads} threads: there are no more cores."


@contextmanager
def _claimed(folder: Path, grid: RunGrid) -> Iterator[None]:
    """Make the folder, and keep a second comparison out of it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / CSV).exists() and not (folder / FILE).exists():
            raise InputError("it would be overwritten", folder / CSV, remedy="Choose another folder")
        if (folder / CSV).resolve() in [path.resolve() for path in grid.inputs]:
            raise InputError("the output would overwrite this input", folder / CSV, remedy="Use a copy of it")
        check_output(folder / CSV)
        with FileLock(folder / ".lock").acquire(blocking=False):
            yield
    except Timeout:
        raise InputError("another comparison is running here", folder, remedy="Wait for it") from None
    except OSError as error:
        cause = f"it cannot be used as a folder for results: {error.strerror or error}"
        raise InputError(cause, error.filename or folder, remedy="Choose another place") from None


def _done(run: Run, stored: dict[Name, Stored], folder: Path, retry: bool) -> bool:
    """Say whether a run is done. It is not if it lacked something, or if its libraries have changed."""
    for blank in run.blanks:
        old = stored.get(name_of(blank))
        if old is None or old.key != run.key or old.row.status == "missing" or (retry and not old.row.solved):
            return False
        if old.row.mission and not (folder / old.row.mission).is_file():
            return False
        now = {name: version for owner in run.terms["versions"] for name, version in libraries(owner).items()}
        if old.machine == machine() and any(
            now.get(name, used) != used for name, used in old.versions.items()
        ):
            return False
    return True


def _tasks(runs: Sequence[Run], keep: Callable[[Run, Result], None]) -> Iterator[tuple[Run, Task]]:
    """Make the tasks one by one, since each holds a copy of its instance."""
    for run in runs:
        try:
            task = run.task()
        except PluginError as error:
            keep(run, Result(rows=tuple(failed(row, error.status, str(error)) for row in run.blanks)))
        else:
            yield run, task
