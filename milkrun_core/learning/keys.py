"""Writes what was learnt as the keys of an instance."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from milkrun_core.files.document import read_document
from milkrun_core.files.write import relative_name, save, write_text
from milkrun_core.files.write.dump import keys_json, keys_yaml
from milkrun_core.learning.results import Learning, rounded
from milkrun_core.model.clock import SECONDS
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import MATRICES, Instance


def learnt_keys(result: Learning, *, as_json: bool) -> str:
    """The keys of an instance that state what was learnt, for a cycle that starts at midnight."""
    data = result.model_dump(mode="json", include={"by_length", "legs"})
    data["by_time"] = [{"from": time, "factor": factor} for time, factor in result.by_time.items()]
    services = result.model_dump(mode="json", include={"services"})["services"]
    keys = {
        "time_unit": result.time_unit,
        "cycle_start": result.by_time and "00:00",
        "customers": [{"id": name, "service": time} for name, time in services.items()],
        "travel": {key: data[key] for key in ("by_length", "by_time", "legs") if data[key]},
        "chance": result.chance.model_dump(mode="json", exclude_defaults=True),
    }
    keys = {key: value for key, value in keys.items() if value}
    if as_json:
        return json.dumps(keys, indent=1, ensure_ascii=False) + "\n"
    heading = "# These are keys of an instance. `milkrun learn --into INSTANCE` puts them in for you.\n"
    body: str = yaml.safe_dump(keys, sort_keys=False, default_flow_style=None, allow_unicode=True, width=110)
    return heading + body


def save_into(result: Learning, instance: Instance, source: Path, out: Path) -> list[str]:
    """Save the instance from the file `source` with what was learnt, and return any notes.

    If its customers are in a sheet, the new file names that sheet too, so it serves for tomorrow's orders.
    """
    keys = _own_keys(source)
    if not isinstance(keys.get("customers"), str | dict):
        save(result.into(instance), out)
        return []
    _move_references(keys, source.parent, out.parent)
    sheet = keys["customers"] = _long_form(keys["customers"])
    scale = SECONDS[result.time_unit] / SECONDS[instance.time_unit]
    learnt = result.model_dump(mode="json", include={"legs", "services"})
    legs = [leg | {"time": _scaled(leg["time"], scale)} for leg in learnt["legs"]]
    services = {name: _scaled(time, scale) for name, time in learnt["services"].items()}
    notes = []
    if (sheet.get("columns") or {}).get("id", "") is None:  # Tomorrow, each number is another customer.
        names = {each.id: each.name for each in instance.customers if each.name}
        legs, services = [], {names.get(name, name): time for name, time in services.items()}
        notes.append("The sheet's rows have no ids of their own, so no leg gets a range of its own.")
    travel = result.into(instance).travel.model_dump(mode="json", include={"by_length", "by_time"})
    unlearnt = {
        key: v for key, v in (keys.get("travel") or {}).items() if key not in ("by_length", "by_time", "legs")
    }
    keys["travel"] = unlearnt | travel | {"legs": legs}
    keys["chance"] = result.chance.model_dump(mode="json", exclude_defaults=True)
    sheet["services"] = services
    write_text(out, keys_json(keys) if out.suffix.lower() == ".json" else keys_yaml(keys))
    return notes


def _scaled(time: float | list[float], scale: float) -> float | list[float]:
    return [rounded(corner * scale) for corner in time] if isinstance(time, list) else rounded(time * scale)


def _own_keys(source: Path) -> dict[str, Any]:
    """The keys in an instance's file. A file in another format has none."""
    with suppress(InputError):
        if isinstance(data := read_document(source).data, dict):
            return data
    return {}


def _long_form(reference: Any) -> dict[str, Any]:
    return reference if isinstance(reference, dict) else {"file": reference}


def _move_references(keys: dict[str, Any], old: Path, new: Path) -> None:
    """Make the names of files, which were relative to the folder `old`, relative to `new`."""
    travels = [keys.get("travel") or {}, *(keys.get("profiles") or {}).values()]
    spots = [
        (keys, "customers"),
        (keys, "events"),
        *((travel, key) for travel in travels for key in MATRICES),
    ]
    for holder, key in spots:
        if isinstance(holder.get(key), dict):
            holder, key = holder[key], "file"
        name = holder.get(key)
        if isinstance(name, str) and (path := old / name.replace("\\", "/")).is_file():
            holder[key] = relative_name(path, new)
