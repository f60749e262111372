"""Adds to FastAPI's description of the routes the bodies that milkrun's own readers take."""

from __future__ import annotations

import json
import re
from typing import Any

from pydantic import BaseModel

from milkrun_core.files.schema import events_schema
from milkrun_core.model.instance import Instance

_PREFIX = "#/components/schemas/Given"


def takes(name: str) -> dict[str, Any]:
    """The part of a route's description which names the schema of its body."""
    return {
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": {"$ref": _PREFIX + name}}},
        }
    }


def given_schemas(other: type[BaseModel]) -> dict[str, Any]:
    """The schemas of what clients send. Unlike a file, an instance here names no file or server."""
    instance, parts = Instance.model_json_schema(), events_schema()["$defs"]
    event = parts["Event"]
    more = other.model_json_schema()
    parts |= (
        instance.pop("$defs")
        | more.pop("$defs")
        | {"Instance": instance, "Event": event, other.__name__: more}
    )
    for part in parts.values():
        if {"at", "kind"} <= set(part.get("required", ())):
            part["required"].remove("at")
    wanted, found = ["Instance", other.__name__], {}
    while wanted:
        if (name := wanted.pop()) not in found:
            found[name] = json.dumps(parts[name])
            wanted += re.findall(r'"#/\$defs/([^"]+)"', found[name])
    return {f"Given{name}": json.loads(text.replace("#/$defs/", _PREFIX)) for name, text in found.items()}
