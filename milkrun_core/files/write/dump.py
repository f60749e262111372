"""Writes an instance for people: without defaults, and with a line for each customer and event."""

from __future__ import annotations

import json
import re
from typing import Any

from milkrun_core.model.instance import Instance, Travel

LONGEST_LINE = 200
_PLAIN = re.compile(r"(?!(?:null|true|false|yes|no|on|off)$)[a-z_][\w.-]*", re.IGNORECASE | re.ASCII)
_UNSAFE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


def instance_json(instance: Instance) -> str:
    """Return the text of a JSON instance file."""
    return keys_json(_short(instance))


def instance_yaml(instance: Instance) -> str:
    """Return the text of a YAML instance file."""
    return keys_yaml(_short(instance))


def keys_json(keys: dict[str, Any]) -> str:
    """Return the text of a JSON file with these keys."""
    return _json(keys, 0) + "\n"


def keys_yaml(keys: dict[str, Any]) -> str:
    """Return the text of a YAML file with these keys."""
    return "".join(_yaml(key, value, "") for key, value in keys.items())


def _short(instance: Instance) -> dict[str, Any]:
    data: dict[str, Any] = {"format": instance.format, "name": instance.name, "customers": []}
    data |= instance.model_dump(mode="json", exclude_defaults=True, exclude={"travel", "profiles"})
    if travel := _stated(instance.travel):
        data["travel"] = travel
    if instance.profiles:
        data["profiles"] = {name: _stated(each) for name, each in instance.profiles.items()}
    for key in ("demand", "pickup", "capacity"):
        for entry in (*data["customers"], *data["vehicles"]):
            if len(entry.get(key, ())) == 1:
                entry[key] = entry[key][0]
    order = [key for key in Instance.model_fields if key in data]
    return {key: data[key] if key in ("travel", "profiles") else tidy(data[key]) for key in order}


def _stated(travel: Travel) -> dict[str, Any]:
    usual = Travel().model_dump(mode="json")
    return {key: value for key, value in travel.model_dump(mode="json").items() if value != usual.get(key)}


def tidy(value: Any) -> Any:
    """Return a value with lists for tuples, and with whole numbers that are written without a point."""
    if isinstance(value, dict):
        return {key: tidy(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [tidy(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)


def _has_table(value: Any) -> bool:
    return isinstance(value, dict) and any(map(_is_table, value.values()))


def _json(value: Any, depth: int) -> str:
    indent = "\n" + "  " * (depth + 1)
    if _has_table(value):
        lines = (f"{json.dumps(key)}: {_json(item, depth + 1)}" for key, item in value.items())
        return "{" + indent + f",{indent}".join(lines) + indent[:-2] + "}"
    if _is_table(value):
        rows = (json.dumps(row, ensure_ascii=False) for row in value)
        return "[" + indent + f",{indent}".join(rows) + indent[:-2] + "]"
    return json.dumps(value, ensure_ascii=False)


def _yaml(key: str, value: Any, indent: str) -> str:
    if _has_table(value) or (isinstance(value, dict) and len(flow(value)) > LONGEST_LINE):
        lines = (_yaml(flow(name), item, indent + "  ") for name, item in value.items())
        return f"{indent}{key}:\n" + "".join(lines)
    if _is_table(value):
        return f"{indent}{key}:\n" + "".join(f"{indent}  - {flow(row)}\n" for row in value)
    return f"{indent}{key}: {flow(value)}\n"


def flow(value: Any) -> str:
    """Return a value as YAML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list) and not {str, list, dict}.isdisjoint(map(type, value)):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(value, ensure_ascii=False))
