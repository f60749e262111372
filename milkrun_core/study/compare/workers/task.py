"""What a worker is sent, and what comes back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from milkrun_core.study.compare.results import Row


@dataclass(frozen=True, kw_only=True)
class RunLimits:
    """What a run may spend: the config's keys of the same names."""

    time_limit: float | None
    decision_limit: float | None
    iterations: int | None
    threads: int
    memory_mb: float | None
    grace: float | None
    patience: float

    def allowance(self, left: float | None) -> float:
        """Return seconds until a step is killed, if it has `left` on its clock."""
        if left is None:
            return self.patience
        return left + (left + 5 if self.grace is None else self.grace)


@dataclass(frozen=True, kw_only=True)
class Task:
    """A task is one solve, with a row for each arithmetic that shares it. A worker needs no disk for it."""

    blanks: tuple[Row, ...]
    """The rows with only their names filled in."""
    instance: bytes = field(repr=False)
    arithmetic: str
    """The arithmetic in which the solve is made. The rows in other arithmetics take over its routes."""
    solver: str
    options: dict[str, Any]
    limits: RunLimits
    cycles: int
    simulate: int | None
    missions: bool
    versions: dict[str, str]
    """The distributions that the worker must have."""
    classes: bytes = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A task's rows. `missions` holds the text of each, by arithmetic."""

    rows: tuple[Row, ...]
    missions: dict[str, bytes] = field(default_factory=dict, repr=False)
    log: str = ""
    versions: dict[str, str] = field(default_factory=dict)
    machine: str = ""


def failed(row: Row, status: str, message: str) -> Row:
    """Return the row of a run that gave no mission."""
    names = row.model_dump(
        include={"instance", "solver", "arithmetic", "seed", "problem", "time_limit", "variant", "settings"}
    )
    return Row(**names, status=str(status), message=message.encode(errors="backslashreplace").decode()[:2000])


def failure(task: Task, status: str, message: str) -> Result:
    """Return the result of a task that gave no mission at all."""
    return Result(rows=tuple(failed(row, status, message) for row in task.blanks))
