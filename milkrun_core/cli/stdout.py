"""Keeps standard output for the result under `--json`, whatever a plugin or its library prints."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress

import click

_GUARD = "milkrun.stdout"


def reserve(ctx: click.Context, _param: click.Parameter, wanted: bool) -> bool:
    """The callback of `--json`: until `print_json`, whatever is printed goes to standard error."""
    if wanted and not ctx.resilient_parsing:
        guard = ctx.meta[_GUARD] = ctx.find_root().with_resource(ExitStack())
        guard.enter_context(_diverted())
    return wanted


def print_json(result: str) -> None:
    """Print the result, as UTF-8."""
    click.get_current_context().meta[_GUARD].close()
    click.echo(result.rstrip("\n").encode())


@contextmanager
def _diverted() -> Iterator[None]:
    with ExitStack() as stack:
        # Native code and child processes write to the descriptor, which a stream in memory lacks.
        with suppress(OSError, AttributeError):
            out, err = sys.stdout.fileno(), sys.stderr.fileno()
            sys.stdout.flush()
            kept = os.dup(out)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, out)
            stack.callback(sys.stdout.flush)
            os.dup2(err, out)
        with redirect_stdout(sys.stderr):
            yield
