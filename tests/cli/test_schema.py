"""The schemas describe the files as people write them."""

import json
import re

import pytest
from click.testing import CliRunner

from milkrun_core.cli.extend.schema import KINDS, command, schema


@pytest.mark.parametrize("kind", KINDS)
def test_every_reference_in_a_printed_schema_resolves(kind):
    text = CliRunner().invoke(command, [kind]).output
    names = set(re.findall(r'"#/\$defs/([^"]+)"', text))
    assert names and names <= json.loads(text)["$defs"].keys()


def test_the_instances_schema_allows_the_short_forms_and_knows_the_events():
    whole = schema("instance")
    parts = whole["$defs"]
    assert {"type": "string"} in whole["properties"]["customers"]["anyOf"]
    assert {"type": "number", "minimum": 0} in parts["Customer"]["properties"]["demand"]["anyOf"]
    assert "osrm" in parts["Travel"]["properties"] and not whole["additionalProperties"]
    assert {"relocate", "breakdown"} <= set(parts["Event"]["properties"]["kind"]["enum"])
