"""Sheets as firms of many trades, languages and programs keep them, each with its right reading."""

from pathlib import Path

import pytest

from milkrun_core.drafting import draft_instance
from milkrun_core.files.document import read_document
from milkrun_core.files.load import load

FOLDER = Path(__file__).parents[2] / "cases/firms"
READINGS = read_document(FOLDER / "readings.yaml").data


ASKED = read_document(FOLDER / "questions.yaml").data


def hours(instance, windows):
    return " ".join("-".join(instance.clock.show(time)[:5] for time in window) for window in windows)


@pytest.mark.parametrize("name", READINGS)
def test_a_firms_sheet_is_read_rightly(tmp_path, name):
    instance, right = load(draft_instance(FOLDER / name, tmp_path / "draft.yaml").path), READINGS[name]
    assert list(instance.questions or {}) == ASKED.get(name, [])
    minute = instance.clock.duration("0:01")
    for customer, (label, *point, goods, service, windows) in zip(
        instance.customers, right["orders"], strict=True
    ):
        assert label in f"{customer.id} {customer.name}"
        assert customer.point == pytest.approx(tuple(point))
        assert list(customer.demand or customer.pickup) == pytest.approx(goods or [])
        assert customer.service[1] / minute == pytest.approx(service or 5)
        found = hours(instance, instance.windows_of(customer))
        assert windows in found if windows else instance.windows_of(customer) == ((0, instance.period),)
    for key in right.keys() & {"pickup", "skills"}:
        assert [list(filter(None, getattr(each, key))) for each in instance.customers] == right[key]
    assert instance.depot.point == tuple(right["depot"]) if "depot" in right else instance.depot.id == "depot"
    if "vehicles" in right:
        for vehicle, (capacity, shift) in zip(instance.fleet().values(), right["vehicles"], strict=True):
            assert vehicle.capacity == (capacity and pytest.approx(tuple(capacity)))
            assert (shift or "") in hours(instance, [vehicle.shift])
