"""Checks the arguments of a study."""

from __future__ import annotations

from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from milkrun_core.model.errors import Fault, InputError

M = TypeVar("M", bound=BaseModel)


def validated(model: type[M], **arguments: Any) -> M:
    """The arguments as `model`, or an `InputError` that names each bad one with its value."""
    try:
        return model(**arguments)
    except ValidationError as error:
        raise InputError(
            Fault(str(fault["ctx"]["error"]), place=str(fault["loc"][0]))
            if fault["type"] == "value_error"
            else Fault(f"{fault['input']!r} is not allowed", place=str(fault["loc"][0]), remedy=fault["msg"])
            for fault in error.errors()
        ) from None
