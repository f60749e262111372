"""Describes a plugin's exception so that its author can find the line that raised it."""

import importlib
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from milkrun_core.model.errors import MilkrunError, PluginError

_NOT_THEIRS = (Path(__file__).parents[1], Path(importlib.__file__).parent)


def raised(error: BaseException) -> str:
    """Describe the exception in one line, with the last place in its traceback outside milkrun's core."""
    text = f"{type(error).__name__}: {error}"
    if isinstance(error, MilkrunError | SyntaxError):  # Their messages already name the place.
        return text
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        file = Path(frame.filename)
        if not frame.filename.startswith("<frozen") and not any(map(file.is_relative_to, _NOT_THEIRS)):
            return f"{text} ({file.name}, line {frame.lineno})"
    return text


@contextmanager
def blaming(kind: str, name: str) -> Iterator[None]:
    """Report an exception as the failure of the plugin whose code is being called."""
    try:
        yield
    except MilkrunError:
        raise
    except (Exception, SystemExit) as error:
        raise PluginError(f"the {kind} {name!r} crashed: {raised(error)}") from error
