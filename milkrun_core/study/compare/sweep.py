"""Turns a config's `sweep` into variants of its instances, solvers and arithmetics."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, NamedTuple

from milkrun_core.files.syntax import Flaw
from milkrun_core.model.arguments import validated
from milkrun_core.model.errors import InputError, suggestion
from milkrun_core.model.instance import Instance
from milkrun_core.plugin.arithmetic import options_of
from milkrun_core.plugin.registry import registry
from milkrun_core.study.compare.config import CompareConfig, Entrant
from milkrun_core.study.generate import Recipe

Settings = dict[str, Any]
LIMITS = ("time_limit", "iterations", "threads")
SEED = "generate.seed"
"""Sweeping this key gives more instances of one variant, and not more variants."""


class SweptKey(NamedTuple):
    """What a swept key sets. `owner` is the label of a solver, or the name of an arithmetic."""

    kind: Literal["instance", "generate", "solver", "arithmetic"]
    option: str
    owner: str = ""


def brief(settings: Mapping[str, Any]) -> str:
    """Write settings as they appear in a name, as in `alpha=0.5 spread=0.8..1.2`."""

    def shown(value: Any) -> str:
        if isinstance(value, list | tuple):
            return "..".join(map(shown, value))
        return f"{value:.12g}" if isinstance(value, float) else str(value)

    return " ".join(f"{key}={shown(value)}" for key, value in settings.items())


def base_name(arithmetic: str) -> str:
    """Return an arithmetic's name without its options."""
    return arithmetic.partition(":")[0]


@dataclass(frozen=True)
class Sweep:
    """A config, and what each key of its `sweep` sets."""

    config: CompareConfig
    targets: dict[str, list[SweptKey]]

    @classmethod
    def of(cls, config: CompareConfig, flaws: list[Flaw]) -> Sweep:
        """Find what each key sets. What is wrong with any of them is added to `flaws`."""
        known, targets = _known(config), {}
        for key, values in config.sweep.items():
            found = known.get(key)
            if not found and "." in key and key.partition(".")[0] in Instance.model_fields:
                found = [SweptKey("instance", key)]
            if key in ("seed", "seeds"):
                remedy = f"List the solvers' seeds under `seeds`, or sweep `{SEED}`"
                flaws.append(Flaw(("sweep", key), "it is not clear whose seed this is", remedy))
            elif not found:
                cause = f"{key!r} is no key of an instance, generator, solver or arithmetic of this config"
                flaws.append(Flaw(("sweep", key), cause, suggestion(key, known)))
            elif len({brief({key: value}) for value in values}) < len(values):
                flaws.append(Flaw(("sweep", key), "a value comes twice", "Give each once"))
            else:
                targets[key] = found
        return cls(config, targets)

    def _grid(self, owner: str, *kinds: str) -> Iterator[tuple[Settings, dict[SweptKey, Any]]]:
        """Yield each combination of the keys that concern an owner, by key and by target."""
        own = {
            k: t for k, found in self.targets.items() for t in found if t.kind in kinds and t.owner == owner
        }
        for values in product(*(self.config.sweep[key] for key in own)):
            yield dict(zip(own, values, strict=True)), dict(zip(own.values(), values, strict=True))

    def instances(self) -> list[tuple[Settings, dict[SweptKey, Any]]]:
        """Return the changes that make each variant of the instances."""
        return list(self._grid("", "instance", "generate"))

    def solvers(self) -> Iterator[tuple[Entrant, Settings]]:
        """Yield each solver once for every combination of its swept options, which join its label."""
        for entrant in self.config.solvers:
            for settings, changes in self._grid(entrant.title, "solver"):
                chosen = {target.option: value for target, value in changes.items()}
                keys = entrant.model_dump(include={"name", *LIMITS}) | {
                    "label": f"{entrant.title} {brief(chosen)}".strip()
                }
                limits = {key: chosen.pop(key) for key in LIMITS if key in chosen}
                yield validated(Entrant, **keys | limits, options=entrant.all_options | chosen), settings

    def arithmetics(self) -> Iterator[tuple[str, Settings]]:
        """Yield each arithmetic once for every combination of its swept options, which join its name."""
        for name in self.config.arithmetics:
            for settings, changes in self._grid(name, "arithmetic"):
                options = ",".join(
                    f"{target.option}={json.dumps(value)}" for target, value in changes.items()
                )
                joint = "," if ":" in name else ":"
                yield (f"{name}{joint}{options}" if options else name), settings


def _known(config: CompareConfig) -> dict[str, list[SweptKey]]:
    """Return every key that the config could sweep. A bare name goes to the first kind that has it."""
    known: dict[str, list[SweptKey]] = {}

    def offer(target: SweptKey, *keys: str) -> None:
        for key in keys:
            if (others := known.setdefault(key, [])) == [] or others[0].kind == target.kind:
                others.append(target)

    if all(source.generate for source in config.instances):
        for option in Recipe.model_fields:
            offer(SweptKey("generate", option), option, f"generate.{option}")
    for option in (*Instance.model_fields, "spread", "rounding"):
        offer(SweptKey("instance", option), option)
    for entrant in config.solvers:
        try:
            options = registry().entry("solver", entrant.name).cls.model_fields
        except InputError:
            continue  # The unknown name is reported with the config's other faults.
        for option in (*options, *LIMITS):
            offer(SweptKey("solver", option, entrant.title), option, f"{entrant.title}.{option}")
    for name in config.arithmetics:
        try:
            options = options_of(registry().entry("arithmetic", base_name(name)).cls)
        except InputError:
            continue
        for option in options:
            offer(SweptKey("arithmetic", option, name), option, f"{base_name(name)}.{option}")
    return known
