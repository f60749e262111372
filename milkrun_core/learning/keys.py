"""Writes what was learnt as the keys of an instance."""

from __future__ import annotations

import json

import yaml

from milkrun_core.learning.results import Learning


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
