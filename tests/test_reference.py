"""The reference has every key, event, command and route of the code, once, and none that the code lacks."""

import re
from pathlib import Path
from types import SimpleNamespace

import click
import pytest

from milkrun_core.cli.main import COMMANDS, cli
from milkrun_core.files.schema import instance_schema, model_schema
from milkrun_core.model.mission import Mission
from milkrun_core.plugin.registry import BUILT_IN, registry
from milkrun_core.service.app import create_app
from milkrun_core.study.compare import CompareConfig

REFERENCE = (Path(__file__).parents[1] / "docs" / "reference.md").read_text(encoding="utf-8")
INSTANCE, CONFIG = instance_schema(), model_schema(CompareConfig)


def section(heading):
    """The text under a heading, down to the next heading of the same or a higher level."""
    found = re.search(rf"^(#+) {heading}\n", REFERENCE, re.MULTILINE)
    return re.split(rf"^#{{1,{len(found[1])}}} ", REFERENCE[found.end() :], flags=re.MULTILINE)[0]


def rows(heading):
    """Each name in the first column of a section's table, with the rest of its row. Defaults are no names."""
    found = []
    for first, rest in re.findall(r"^\| (`.*?) \| (.*) \|$", section(heading), re.MULTILINE):
        found += [(name, rest) for name in re.findall(r"`([^`]+)`", re.sub(r" \(.*?\)", "", first))]
    return found


def mentioned(text):
    """The first word of everything that is written as code."""
    return {re.split("[ :=]", span)[0] for span in re.findall(r"`([^`]+)`", text)}


def keys(*models, schema=INSTANCE):
    return {key for model in models for key in schema["$defs"][model]["properties"]}


def all_keys(schema):
    parts = [schema, *schema["$defs"].values()]
    return {key for part in parts for key in part.get("properties", ())}


def flags(command):
    options = [one for one in cli.get_command(None, command).params if isinstance(one, click.Option)]
    return {max(option.opts, key=len) for option in options if not option.hidden}


def routes():
    paths = create_app(SimpleNamespace(config=None)).openapi()["paths"]
    return {f"{method.upper()} {path}": route for path in paths for method, route in paths[path].items()}


SITE = keys("Depot") & keys("Customer") & keys("Point")
KINDS = {entry.name: entry.cls for entry in registry().entries("disturbance") if entry.owner == BUILT_IN}
OF_EVERY_EVENT = set.intersection(*(keys(kind.__name__) for kind in KINDS.values()))
TABLES = {
    "Top level": set(INSTANCE["properties"]),
    "Sites": SITE,
    "Depots and points": keys("Depot", "Point") - SITE,
    "Customers": keys("Customer") - SITE,
    "Vehicles": keys("Vehicle"),
    "Travel": keys("Travel"),
    "Chance": keys("Chance"),
    "A sheet of customers": keys("SheetSpec"),
    "Keys of every event": OF_EVERY_EVENT,
    "Kinds of event": set(KINDS),
    "Config": set(CONFIG["properties"]),
    "Each command": set(COMMANDS),
    "Routes": set(routes()),
}


@pytest.mark.parametrize("heading", TABLES)
def test_a_table_names_exactly_what_the_code_has_and_each_once(heading):
    assert sorted(name for name, _ in rows(heading)) == sorted(TABLES[heading])


def test_the_keys_within_keys_are_named():
    files = mentioned(section("Instance") + section("Events"))
    assert all_keys(INSTANCE) - files == set()
    assert all_keys(model_schema(Mission)) - all_keys(INSTANCE) - mentioned(section("Mission")) == set()
    assert keys("Source", "Entrant", schema=CONFIG) - mentioned(section("Config")) == set()


@pytest.mark.parametrize("part", ["Plan", "Costs", "Route", "Stop", "Decision", "Offer", "Risk"])
def test_each_part_of_a_mission_has_its_keys(part):
    (row,) = re.findall(rf"^\| {part.lower()} \|.*", section("Mission"), re.MULTILINE)
    assert keys(part, schema=model_schema(Mission)) - mentioned(row) == set()


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_event_has_its_keys(kind):
    row = dict(rows("Kinds of event"))[kind]
    assert keys(KINDS[kind].__name__) - OF_EVERY_EVENT - mentioned(row) == set()


@pytest.mark.parametrize("command", COMMANDS)
def test_each_flag_of_a_command_is_in_its_row_or_is_shared(command):
    own = {name for name in mentioned(dict(rows("Each command"))[command]) if name.startswith("--")}
    assert own == flags(command) - dict(rows("Shared flags")).keys()


def test_each_shared_flag_exists_and_stands_once():
    shared = [name for name, _ in rows("Shared flags")]
    assert len(shared) == len(set(shared))
    assert set(shared) - {flag for command in COMMANDS for flag in flags(command)} == set()


def test_each_route_has_its_parameters():
    described = dict(rows("Routes"))
    for name, route in routes().items():
        parameters = {one["name"] for one in route.get("parameters", ()) if one["in"] != "path"}
        assert parameters - mentioned(described[name].lower()) == set(), name
