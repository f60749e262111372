"""YAML 1.2 and JSON, with every error traced to its line."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from milkrun_core.files.document import parse_document, read_document, validate
from milkrun_core.files.write.dump import flow
from milkrun_core.model.errors import InputError
from milkrun_core.model.instance import Vehicle
from tests.files.samples import written

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=10,
)


def test_yaml_follows_the_core_schema_of_1_2():
    data = parse_document("a: [no, 08:30, 010, 0x10, 1e3, 2026-01-02, 1_000, '5', !!str 6, ~, True]").data
    assert data == {"a": ["no", "08:30", 10, 16, 1000.0, "2026-01-02", "1_000", "5", "6", None, True]}


def test_anchors_and_merges_are_followed():
    data = parse_document("a: &van {size: 1, cost: 2}\nb: {<<: *van, cost: 3}").data
    assert data["b"] == {"size": 1, "cost": 3}


@given(VALUES)
def test_what_is_written_as_yaml_or_json_reads_back(value):
    assert parse_document(f"key: {flow(value)}").data == {"key": value}
    assert parse_document(json.dumps({"key": value})).data == {"key": value}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.yaml", "", "empty"),
        ("a.yaml", "# nothing\n", "empty"),
        ("a.json", " \n", "empty"),
        ("a.json", '{"a": [1,\n2', r"line 2.*cut off"),
        ("a.json", '{"a": "b', "cut off"),
        ("a.json", '{"a": 1,\n// note\n"b": 2}', "line 2.*no comments"),
        ("a.json", '{"a": {"b": 1,\n"b": 2}}', r"line 2, a\.b: the key 'b' is repeated"),
        ("a.yaml", "a: 1\nb: 2\na: 3", "line 3, a: the key 'a' is repeated"),
        ("a.yaml", "a:\n  - {b: 1", "cut off"),
        ("a.yaml", "a:\n\t- b\n", "line 2.*tab"),
        ("a.yaml", "a: 1\n---\nb: 2", "line 3.*second document"),
        ("a.yaml", "a: !!python/tuple [1]", "tag"),
        ("a.yaml", "a: &a [*a]", "alias"),
        ("a.yaml", "a: 1\nb: \x1b", "line 2.*control character"),
    ],
)
def test_bad_syntax_is_refused_with_its_line(tmp_path, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_document(written(tmp_path, name, text))


@pytest.mark.parametrize(
    "text",
    ["\ncapcity: 5\nfixed_cost: -2\nshift: [9, 1]", '{\n"capcity": 5,\n"fixed_cost": -2,\n"shift": [9, 1]}'],
)
def test_all_errors_come_at_once_with_line_value_and_remedy(text):
    with pytest.raises(InputError) as caught:
        validate(Vehicle, parse_document(text, "f"))
    assert str(caught.value).splitlines() == [
        "f: id: the key 'id' is missing. Add it",
        "f: line 2, capcity: unknown key 'capcity'. Did you mean 'capacity'?",
        "f: line 3, fixed_cost: -2 is negative. Give 0 or more",
        "f: line 4, shift: [9, 1] closes before it opens. Give [opens, closes]",
    ]


@pytest.mark.parametrize("text", ["[1]", "words", "5"])
def test_the_top_level_must_be_a_mapping(text):
    with pytest.raises(InputError, match="top level must be a mapping"):
        validate(Vehicle, parse_document(text))
