"""`milkrun schema`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import click

from milkrun_core.cli import options
from milkrun_core.model.errors import InputError, suggestion

KINDS = ("instance", "events", "mission", "compare")


def schema(kind: str = "instance") -> dict[str, Any]:
    """Return the JSON Schema of a kind of file: `instance`, `events`, `mission` or `compare`."""
    from milkrun_core.files.schema import events_schema, instance_schema, model_schema
    from milkrun_core.model.mission import Mission

    if kind not in KINDS:
        raise InputError(f"there is no schema named {kind!r}", remedy=suggestion(kind, KINDS))
    if kind == "compare":
        from milkrun_core.study.compare.config import CompareConfig

        return model_schema(CompareConfig)
    if kind == "mission":
        return model_schema(Mission)
    return instance_schema() if kind == "instance" else events_schema()


@click.command("schema")
@click.argument("kind", type=click.Choice(KINDS), default="instance")
@click.option("--out", type=options.PATH, metavar="FILE", help="Save the schema instead of printing it.")
@click.option("--json", "_as_json", is_flag=True, hidden=True, expose_value=False)
def command(kind: str, out: Path | None) -> None:
    """Print the JSON Schema of an instance, events, a mission or a comparison config, for editors.

    \b
    Example:
      milkrun schema instance --out instance.schema.json
    """
    from milkrun_core.files.write import write_text

    text = json.dumps(schema(kind), indent=2)
    if out is None:
        click.echo(text)
    else:
        write_text(out, text + "\n")
