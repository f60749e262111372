"""Input past each limit is refused by name."""

import json

import pytest

from milkrun_core.files import limits
from tests.files.samples import BY_MATRIX, ON_A_PLANE, changed, refusal, with_customer, written

LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
STAIRS = "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", "[" * 100_000, "nested deeper"),
        ("a.json", "[" * 33 + "]" * 33, "nested deeper"),
        ("a.yaml", "a: " + "[" * 100_000, "nested deeper"),
        ("a.json", json.dumps({"typical": [[0] * (limits.PLACES + 1)]}), "5,001 columns"),
        ("a.json", json.dumps({"jobs": [], "matrix": [[0] * (limits.PLACES + 1)]}), "5,001 nodes"),
        ("a.json", "[" + "[]," * limits.LISTS_AND_TEXTS, "more lists"),
        ("a.yaml", "points: [" + "1, " * limits.ENTRIES + "1]", "more points"),
        ("a.yaml", STAIRS, "nested deeper"),
        ("a.yaml", LAUGHS, "aliases stand for more"),
        ("a.yaml", "customers:\n" + "- 1\n" * (limits.CUSTOMERS + 1), "more customers"),
        ("a.json", json.dumps({"events": [{}] * (limits.EVENTS + 1)}), "more events"),
        ("a.json", json.dumps({"customers": [{}] * limits.MAPPINGS}), "more mappings"),
    ],
    ids=lambda value: value[:12],
)
def test_a_document_past_a_limit(tmp_path, name, text, message):
    assert message in (said := refusal(written(tmp_path, name, text))) and "limit of" in said


@pytest.mark.parametrize(
    "data",
    [
        changed(ON_A_PLANE, vehicles=[{"id": "van", "count": 10**12}], routes={"van-1": []}),
        changed(ON_A_PLANE, customers=[{}] * (limits.CUSTOMERS + 1)),
        with_customer(BY_MATRIX, demand=[1] * (limits.DIMENSIONS + 1)),
        with_customer(BY_MATRIX, windows=[[0, 1]] * (limits.WINDOWS + 1)),
    ],
)
def test_an_instance_past_a_limit(data):
    assert "limit of" in refusal(data)


def test_a_file_past_the_size_limit(tmp_path):
    with (tmp_path / "a.json").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "larger than the limit" in refusal(tmp_path / "a.json")
