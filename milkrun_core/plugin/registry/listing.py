"""Describes the registered plugins, for `milkrun plugins`."""

import json
from dataclasses import asdict, dataclass, replace

from milkrun_core.engine.problem import Feature
from milkrun_core.engine.rules.base import RoundFeature
from milkrun_core.plugin.blame import raised
from milkrun_core.plugin.disturbance import Disturbance
from milkrun_core.plugin.hooks import API_VERSION
from milkrun_core.plugin.registry import Entry, Failure, registry
from milkrun_core.plugin.registry.kinds import KINDS, description_of


@dataclass(frozen=True)
class Listed:
    """One plugin. `options` are a solver's options, or the keys of an event or a rule."""

    kind: str
    name: str
    owner: str
    version: str
    description: str
    features: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    missing: str | None = None


@dataclass(frozen=True)
class Listing:
    """The plugins that loaded, by kind and name, and those that did not."""

    api: int
    plugins: tuple[Listed, ...]
    failures: tuple[Failure, ...]

    def to_json(self) -> str:
        """Return the text that `milkrun plugins --json` prints."""
        return json.dumps(asdict(self))


def plugins() -> Listing:
    """List every registered plugin, and every one that failed to load."""
    listed = tuple(_describe(entry) for kind in KINDS for entry in registry().entries(kind))
    return Listing(API_VERSION, listed, tuple(registry().failures))


def _describe(entry: Entry) -> Listed:
    listed = Listed(entry.kind, entry.name, entry.owner, entry.version, description_of(entry.cls))
    if entry.kind == "rule":
        return replace(
            listed, options=(*entry.cls.customer_keys.model_fields, *entry.cls.vehicle_keys.model_fields)
        )
    if entry.kind not in ("solver", "disturbance"):
        return listed
    keys = tuple(field.alias or key for key, field in entry.cls.model_fields.items())
    if entry.kind == "disturbance":
        return replace(listed, options=tuple(key for key in keys if key not in Disturbance.model_fields))
    features = tuple(feature.value for feature in (*Feature, *RoundFeature) if feature in entry.cls.supports)
    return replace(listed, features=features, options=keys, missing=_missing(entry))


def _missing(entry: Entry) -> str | None:
    try:
        # The options are not validated, so that a solver with a required option can be asked too.
        lacking = entry.cls.model_construct().missing()
    except (Exception, SystemExit) as error:
        return f"cannot tell: missing() raised {raised(error)}"
    return str(lacking) if lacking else None
