"""The worker process from inside: it takes tasks from one pipe and answers on another."""

from __future__ import annotations

import os
import pickle
import sys
import threading
import traceback
from dataclasses import replace
from importlib.metadata import PackageNotFoundError, version

from milkrun_core.model.errors import MilkrunError, PluginError
from milkrun_core.planning.day.history import relift
from milkrun_core.plugin.registry import registry
from milkrun_core.study.compare.workers.measure import Clock, measured, solved
from milkrun_core.study.compare.workers.provenance import libraries
from milkrun_core.study.compare.workers.task import Result, Task, failed, failure


def serve(incoming: int, outgoing: int) -> None:
    """Answer tasks until the pipe closes."""
    with os.fdopen(incoming, "rb") as tasks, os.fdopen(outgoing, "wb") as answers:
        lock = threading.Lock()

        def send(message: object) -> None:
            with lock:
                pickle.dump(message, answers)
                answers.flush()

        while tasks.peek(1):
            task = pickle.load(tasks)
            with registry().restored():
                result = _attempt(task, send)
            used = {name: found for owner in task.versions for name, found in libraries(owner).items()}
            send(replace(result, versions=used | task.versions))


def _attempt(task: Task, clock: Clock) -> Result:
    try:
        _equip(task)
        first, shared = solved(task, clock)
    except (Exception, SystemExit) as error:
        return failure(task, *_diagnosis(error))
    rows, missions = [], {}
    for blank in task.blanks:
        try:
            mission = first if blank.arithmetic == first.arithmetic else relift(first, blank.arithmetic)
            rows.append(measured(blank, mission, task, shared))
            if task.missions:
                missions[blank.arithmetic] = f"{mission.to_json()}\n".encode()
        except (Exception, SystemExit) as error:
            rows[len(rows) :] = [failed(blank, *_diagnosis(error))]
    return Result(rows=tuple(rows), missions=missions)


def _equip(task: Task) -> None:
    """Make sure that this process has the very plugins that the task was made with."""
    for name, wanted in task.versions.items():
        try:
            found = version(name)
        except PackageNotFoundError:
            found = "none"
        if found != wanted:
            raise PluginError(
                f"the worker needs {name} {wanted}, and has {found}: install it there", "missing"
            )
    if task.classes:
        try:
            classes = pickle.loads(task.classes)
        except Exception as error:
            cause = f"a class registered in the script cannot be rebuilt in the worker ({error!r})"
            raise PluginError(f"{cause}. Package it, and install it there", "missing") from error
        registry().register(*classes)


def _diagnosis(error: BaseException) -> tuple[str, str]:
    """Return the status and message of a failure. A telling traceback goes to the log."""
    status = error.status if isinstance(error, PluginError) else "crashed"
    if isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError):
        status = "out_of_memory"
    if status in ("crashed", "out_of_memory"):
        traceback.print_exception(error, file=sys.stderr)
    return status, str(error) if isinstance(error, MilkrunError) else f"{type(error).__name__}: {error}"
