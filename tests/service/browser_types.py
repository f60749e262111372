"""Writes the pages' types from the service's models: python -m tests.service.browser_types."""

from __future__ import annotations

import datetime
import json
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from milkrun_core.service.board.day import BoardDay, TrialAnswer
from milkrun_core.service.board.drafts import ShownDraft
from milkrun_core.service.board.drivers import Duty, Pulse, Sheets
from milkrun_core.service.board.fields import Typed, Understood
from milkrun_core.service.board.heading import Heading
from milkrun_core.service.board.routes import STATIC, BoardSetup
from milkrun_core.service.progress import Progress

FILE = STATIC / "common" / "types.js"
ANSWERS = [
    Heading,
    BoardDay,
    TrialAnswer,
    BoardSetup,
    Progress,
    Typed,
    Understood,
    ShownDraft,
    Pulse,
    Duty,
    Sheets,
]
"""What the pages get and send. The models within these are found from them."""
_HEAD = """\
/** What the service sends. `python -m tests.service.browser_types` writes this file from its models. */

/** @typedef {[number, number, number, number]} Corners Earliest, typical (twice) and latest. */
/** @typedef {[number, number]} Pair */
/** @typedef {StopView} Stop */
/** @typedef {RouteView} Route */
"""
_PLAIN = {
    str: "string",
    int: "number",
    float: "number",
    bool: "boolean",
    NoneType: "null",
    datetime.date: "string",
    Any: "any",
}


def _type(kind: Any, models: list[type[BaseModel]], *, nullable: bool = True) -> str:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _type(parts[0], models, nullable=nullable)
    if origin in (Union, UnionType):
        choices = (_type(part, models) for part in parts if nullable or part is not NoneType)
        return " | ".join(dict.fromkeys(choices))
    if origin is Literal:
        return " | ".join(map(json.dumps, parts))
    if origin is dict:
        return f"Record<string, {_type(parts[1], models)}>"
    if origin is list or (origin is tuple and parts[-1] is ...):
        item = _type(parts[0], models)
        return f"({item})[]" if "|" in item else f"{item}[]"
    if origin is tuple:
        return f"[{', '.join(_type(part, models) for part in parts)}]"
    if kind in _PLAIN:
        return _PLAIN[kind]
    if issubclass(kind, Enum):
        return " | ".join(json.dumps(member.value) for member in kind)
    if issubclass(kind, tuple):
        return _type(tuple[tuple(get_type_hints(kind).values())], models)
    if kind not in models:
        models.append(kind)
    return kind.__name__


def _typedef(model: type[BaseModel], models: list[type[BaseModel]]) -> str:
    lines = [f"@typedef {{object}} {model.__name__}"]
    for name, field in model.model_fields.items():
        if field.exclude:
            continue
        key = field.serialization_alias or field.alias or name
        omitted = field.exclude_if is not None
        kind = _type(field.annotation, models, nullable=not (omitted and field.default is None))
        lines.append(f"@property {{{kind}}} {f'[{key}]' if omitted else key}")
    for name, computed in model.model_computed_fields.items():
        kind = _type(get_type_hints(computed.wrapped_property.fget)["return"], models)
        lines.append(f"@property {{{kind}}} {name}")
    return "/**\n" + "".join(f" * {line}\n" for line in lines) + " */\n"


def written() -> str:
    """The text of the file."""
    models, parts = list(ANSWERS), [_HEAD]
    for model in models:  # The list grows as further models are met.
        parts.append(_typedef(model, models))
    names = [model.__name__ for model in models]
    assert len(set(names)) == len(names), f"two models have one name: {sorted(names)}"
    return "\n".join([*parts, "export {};\n"])


if __name__ == "__main__":
    FILE.write_text(written())
