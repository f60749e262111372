"""Pydantic's errors in a user's words: the value, what is wrong with it, and what to do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.model.errors import SCREENFUL, Misfit, shown, suggestion
from milkrun_core.model.instance import Travel

_READ_AWAY: dict[type[BaseModel], tuple[str, ...]] = {Travel: ("osrm",)}
"""Keys of a file that are resolved before its model sees them."""
_NOT_NUMBER = "{value} is not a number", "Write it in digits, with a point for decimals and no unit"
_NOT_WHOLE = "{value} is not a whole number", "Write it in digits alone"
_NOT_LIST = "{value} is not a list", "Write it as [first, second, ...]"
_NOT_MAPPING = "{value} is not a mapping", "Write it as {{key: value, ...}}, with a space after each colon"
_NOT_FLAG = "{value} is neither true nor false", "Write true or false"
_WORDS = {
    **dict.fromkeys(("float_type", "float_parsing"), _NOT_NUMBER),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), _NOT_WHOLE),
    **dict.fromkeys(("tuple_type", "list_type"), _NOT_LIST),
    **dict.fromkeys(("model_type", "dict_type", "model_attributes_type"), _NOT_MAPPING),
    **dict.fromkeys(("bool_type", "bool_parsing"), _NOT_FLAG),
    "finite_number": ("{value} is not a finite number", "Give a number, or leave the key out"),
    "string_type": ("{value} is not text", "Write it in quotes"),
    "string_too_short": ("the text is empty", "Give a name"),
    "greater_than": ("{value} is too small", "Give a number above {gt}"),
    "greater_than_equal": ("{value} is too small", "Give {ge} or more"),
    "less_than": ("{value} is too large", "Give a number below {lt}"),
    "less_than_equal": ("{value} is too large", "Give {le} or less"),
    "too_short": ("{value} has too few entries", "Give at least {min_length}"),
    "too_long": ("{value} has too many entries", "Give at most {max_length}"),
    "literal_error": ("{value} is not one of the choices", "Give {expected}"),
    "enum": ("{value} is not one of the choices", "Give {expected}"),
}


def flaws_of(error: ValidationError, model: type[BaseModel], data: Any, under: Keys = ()) -> list[Flaw]:
    """Return what went wrong when `data`, which stands at the keys `under`, was validated as `model`."""
    found: dict[tuple[Keys, str], Flaw] = {}
    details = error.errors(include_url=False)
    # Pydantic calls a list short when it has dropped a bad entry, which is reported anyway.
    parents = {detail["loc"][:end] for detail in details for end in range(len(detail["loc"]))}
    for detail in details:
        if detail["type"] == "too_short" and detail["loc"] in parents:
            continue
        keys = _present(detail["loc"], data)
        for flaw in _flaws(detail, keys, model, advise=len(found) < 10 * SCREENFUL):
            # One number given for a fuzzy value fails once for each corner.
            corner = flaw.keys[:-1] if flaw.keys[-2:-1] in (("service",), ("by",)) else flaw.keys
            found.setdefault((corner, flaw.cause), flaw._replace(keys=(*under, *flaw.keys)))
    return list(found.values())


def _flaws(detail: Any, keys: Keys, model: type[BaseModel], advise: bool) -> Iterator[Flaw]:
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    last = detail["loc"][-1] if detail["loc"] else ""
    if kind == "missing" and isinstance(last, int):
        yield Flaw(keys, f"{shown(value)} has too few entries", f"Give {last + 1}")
    elif kind == "missing":
        yield Flaw((*keys, last), f"the key {last!r} is missing", "Add it")
    elif kind == "extra_forbidden":
        remedy = _advice(last, value, _known(model, detail["loc"][:-1])) if advise else ""
        yield Flaw(keys, f"unknown key {shown(last)}", remedy)
    elif isinstance(reason := context.get("error"), Misfit):
        yield from (Flaw((*keys, *inner), cause, remedy) for inner, cause, remedy in reason.parts)
    elif reason is not None:
        cause, _, remedy = str(reason).rpartition(": ")
        advice = cause and re.match(r"(give|write|use) ", remedy)
        yield Flaw(keys, cause, remedy[0].upper() + remedy[1:]) if advice else Flaw(keys, str(reason))
    elif value is None:
        yield Flaw(keys, "the value is empty (null)", "Give one, or leave the key out")
    elif isinstance(value, float) and value - value != 0:
        yield _worded(keys, "finite_number", value=shown(value))
    elif kind == "string_type" and isinstance(value, list | tuple | Mapping):
        yield Flaw(keys, f"{shown(value)} is not text", "Give a single name, in quotes if it has brackets")
    elif kind == "greater_than_equal" and context["ge"] == 0:
        yield Flaw(keys, f"{shown(value)} is negative", "Give 0 or more")
    elif kind in _WORDS:
        words = {key: f"{item:g}" if isinstance(item, float) else item for key, item in context.items()}
        yield _worded(keys, kind, **words, value=shown(value))
    else:
        yield Flaw(keys, f"{shown(value)} does not fit here", "`milkrun schema` shows what this key may hold")


def _advice(key: Any, value: Any, known: list[str]) -> str:
    if value is None and str(key)[:1].isdigit():
        return "A comma ends a value: write decimals with a point, and thousands without a mark"
    if "\xa0" in str(key):
        return "It holds a no-break space, as pasted text may: type a plain one"
    if value is None and ":" in str(key):
        return "Put a space after the colon"
    return suggestion(str(key).strip().lower(), known)


def _present(loc: Keys, data: Any) -> Keys:
    """Return the steps of `loc` that exist in the data; the others name branches of unions."""
    keys = []
    for key in loc:
        listed = isinstance(data, list | tuple) and isinstance(key, int) and key < len(data)
        if listed or (isinstance(data, Mapping) and key in data):
            keys.append(key)
            data = data[key]
    return tuple(keys)


def _known(model: type[BaseModel], loc: Keys) -> list[str]:
    """Return the keys that may stand at `loc`."""
    models = [model]
    for key in loc:
        fields = [_fields(each)[key] for each in models if key in _fields(each)]
        models = [inner for annotation in fields for inner in _models(annotation)] or models
    return [str(key) for each in models for key in (*_fields(each), *_READ_AWAY.get(each, ()))]


def _fields(model: type[BaseModel]) -> dict[str | int, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if inner := get_args(annotation):
        for argument in inner:
            yield from _models(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _worded(keys: Keys, kind: str, /, **values: object) -> Flaw:
    cause, remedy = _WORDS[kind]
    return Flaw(keys, cause.format(**values), remedy.format(**values))
