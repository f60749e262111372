"""Reads the keys that plugins' rules add to customers and vehicles, and files them under `rules`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import ValidationError

from milkrun_core.files.syntax import Flaw, Keys
from milkrun_core.files.wording import flaws_of
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError
from milkrun_core.plugin.registry import registry


def with_rule_keys(
    entry: Any, holder: Literal["customer", "vehicle"], clock: Clock, under: Keys, flaws: list[Flaw]
) -> Any:
    """One customer or vehicle, with the keys of each installed rule checked and moved into `rules`."""
    installed = registry().entries("rule")
    if not isinstance(entry, Mapping) or not (installed or entry.get("rules")):
        return entry
    rest, filed = dict(entry), entry.get("rules") or {}
    if not isinstance(filed, Mapping) or not all(isinstance(keys, Mapping) for keys in filed.values()):
        return entry  # The model's own validation words the fault.
    rules = {}
    for name in dict.fromkeys([*filed, *(one.name for one in installed)]):
        try:
            model = getattr(registry().entry("rule", name).cls, f"{holder}_keys")
        except InputError as error:
            remedy = "Install the plugin that has it"
            flaws.append(Flaw((*under, "rules", name), error.faults[0].cause, remedy))
            continue
        loose = {key: rest.pop(key) for key in model.model_fields if key in rest}
        if given := {**filed.get(name, {}), **loose}:
            try:
                valid = model.model_validate(given, context=clock)
                rules[name] = valid.model_dump(mode="json", exclude_unset=True)
            except ValidationError as error:
                flaws += flaws_of(error, model, given, under if loose else (*under, "rules", name))
    rest.pop("rules", None)
    return {**rest, "rules": rules} if rules else rest
