"""Instances load as written, and a bad one is refused with all its faults."""

import json

import numpy as np
import pytest
from hypothesis import given, settings

from milkrun_core import load_mission, replan, run
from milkrun_core.files.document import parse_document, read_document
from milkrun_core.files.load import load, parse_instance
from milkrun_core.model.errors import PluginError
from milkrun_core.plugin import Format
from milkrun_core.plugin.registry import registry
from milkrun_core.testing import registered
from tests.files.samples import (
    BY_MATRIX,
    EVERY_KEY,
    ON_A_PLANE,
    changed,
    damaged_bytes,
    damaged_values,
    instance_or_refusal,
    refusal,
    with_customer,
    written,
)

AS_VALUES = parse_document(EVERY_KEY.replace("007", "A")).data


def travel(**keys):
    return changed(BY_MATRIX, travel=BY_MATRIX["travel"] | keys)


def test_every_key_is_read(tmp_path):
    instance = load(written(tmp_path, "day.yaml", EVERY_KEY))
    first, second = instance.customers
    assert (first.id, first.window, first.service, second.id) == ("007", (150, 240), (5, 6, 6, 9), "no")
    assert list(instance.fleet()) == ["U1", "van-1", "van-2"]
    assert instance.fleet()["van-2"].shift == (60, 540)
    assert instance.routes == {"U1": ("no", "007")}
    assert instance.end() == "yard"
    assert [event.at for event in instance.events] == [60, 720, 700]
    assert np.isnan(instance.travel.typical[1, 2])


def test_hours_cut_by_the_start_of_a_whole_day_become_two_windows():
    data = with_customer(ON_A_PLANE, window=["05:00", "09:00"], service="0:30")
    (customer, _) = parse_instance(
        data | {"period": "24:00", "time_unit": "h", "cycle_start": "6:00"}
    ).customers
    assert (customer.windows, customer.service[0]) == (((0, 3), (23, 27)), 0.5)


def test_no_customers_and_demands_of_zero_are_fine():
    assert parse_instance(changed(ON_A_PLANE, customers=[])).customers == ()
    data = changed(with_customer(ON_A_PLANE, demand=0), vehicles=[{"id": 1, "capacity": [1, 2]}, {"id": 2}])
    del data["customers"][1]["demand"]
    assert list(parse_instance(data).fleet()) == ["1", "2"]


@pytest.mark.parametrize(("name", "place"), [("B", (6, 8)), ("yard", (1, 2)), (None, (0, 0))])
def test_routes_end_at_a_customer_or_a_spare_point(name, place):
    depot = ON_A_PLANE["depot"] | {"end_place": name}
    assert (
        parse_instance(changed(ON_A_PLANE, depot=depot, points=[{"id": "yard", "x": 1, "y": 2}])).end()
        == place
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (changed(ON_A_PLANE, format=2, novelty=1), "format 2 is newer"),
        (changed(ON_A_PLANE, period=0), "period: 0 is too small"),
        (changed(ON_A_PLANE, cycle_start=6), "6 is not a time of day"),
        (changed(ON_A_PLANE, goods="shared"), "'pooled' or 'dedicated'"),
        (changed(ON_A_PLANE, vehicles=[]), "there is no vehicle"),
        (changed(ON_A_PLANE, vehicles=[{"id": "v", "count": 0}]), "there is no vehicle"),
        (changed(ON_A_PLANE, vehicles=[{"id": "v", "count": 2}, {"id": "v-2"}]), "vehicle 'v-2' is repeated"),
        (changed(ON_A_PLANE, vehicles=[{"id": "v", "shift": [0, 1001]}]), "ends after the period"),
        (changed(ON_A_PLANE, travel={"spread": [1.1, 1.2]}), "[1.1, 1.2] does not lie around 1"),
        (changed(ON_A_PLANE, travel={"speed": 1e-300}), "speed: 1e-300 is too small"),
        (changed(ON_A_PLANE, travel={"high": [[0]]}), "high has no effect without `typical`"),
        (changed(ON_A_PLANE, depot={"id": "D"}), "'D' has no coordinates"),
        (changed(ON_A_PLANE, depot={"id": "D", "x": 0, "y": 0, "end_place": "E"}), "named 'E'"),
        (changed(ON_A_PLANE, routes={"van": ["A"]}), "no vehicle 'van'. Did you mean 'van-"),
        (changed(ON_A_PLANE, routes={"van-1": ["D"]}), "'D' is the depot"),
        (changed(ON_A_PLANE, routes={"van-1": ["Z"]}), "no customer 'Z'"),
        (changed(ON_A_PLANE, routes={"van-1": ["A"], "van-2": ["A"]}), "'A' is already on the route"),
        (with_customer(ON_A_PLANE, id="B"), "id 'B' is repeated"),
        (with_customer(ON_A_PLANE, id="D"), "the depot has it"),
        (with_customer(ON_A_PLANE, demand=[1, 2]), "[1, 2] has a length of 2"),
        (with_customer(ON_A_PLANE, demand=True), "true is not a number"),
        (with_customer(ON_A_PLANE, demand="1,5"), "'1,5' is not a number"),
        (with_customer(ON_A_PLANE, demand=float("nan")), "nan is not a finite number"),
        (with_customer(ON_A_PLANE, x=float("inf")), "inf is not a finite number"),
        (with_customer(ON_A_PLANE, service=-5), "-5 is negative"),
        (with_customer(ON_A_PLANE, service=[3, 2, 1]), "[3, 2, 1] are out of order"),
        (with_customer(ON_A_PLANE, window=["08:00", "09:00"]), "needs cycle_start"),
        (with_customer(ON_A_PLANE, windows=[[1, 2]]), "both window and windows"),
        (with_customer(ON_A_PLANE, demand=[], split=1), "first demand above 0"),
        (with_customer(ON_A_PLANE, demand=1, split=1e-300), "too many to count"),
        (with_customer(ON_A_PLANE, name=[5, 5]), "[5, 5] is not text. Give a single name"),
        (with_customer(ON_A_PLANE, y=None), "Give x and y"),
        (with_customer(ON_A_PLANE, x=None, y=None, lat=1, lon=2), "one kind of coordinates"),
        (with_customer(ON_A_PLANE, place="P"), "travel has no `typical`"),
        (with_customer(BY_MATRIX, place="P"), "no place in the matrices named 'P'"),
        (changed(BY_MATRIX, travel={}), "neither coordinates nor a matrix"),
        (travel(speed=30), "speed has no effect"),
        (travel(low=[[0]]), "has 1 rows and columns, but the depot and customers make 3"),
        (travel(typical=[[0, 1, 2], [3, 0], [5, 6, 0]]), "typical[1]: the row [3, 0]"),
        (travel(typical=[[0, 1, 2], [3, 0, -4], [5, 6, 0]]), "typical[1][2]: -4 is negative"),
        (travel(typical=[[0, 1, 2], [3, 0, "4"], [5, 6, 0]]), "typical[1][2]: '4' is not a finite number"),
    ],
)
def test_each_fault_is_named_once(data, message):
    (line,) = refusal(data).splitlines()
    assert message in line


@pytest.mark.parametrize(("name", "cell"), [("a.json", "NaN"), ("a.yaml", ".nan"), ("a.json", "1e999")])
def test_nan_in_a_matrix_is_not_taken_for_null(tmp_path, name, cell):
    text = json.dumps(BY_MATRIX).replace("[3, 0, 4]", f"\n[3, 0, {cell}]")
    assert "line 2, travel.typical[1][2]" in refusal(written(tmp_path, name, text))


def test_faults_of_values_of_the_whole_and_of_events_come_together(tmp_path):
    text = EVERY_KEY.replace("priority: 5", "priority: -5").replace("van-2", "van-3") + "alpha: 0\nperod: 5\n"
    lines = refusal(written(tmp_path, "day.yaml", text.replace("[no, 007]", "[no, 7]"))).splitlines()
    assert [line.split(": ")[1] for line in lines] == [
        "line 17, customers[id=no].priority",
        "line 22, routes.U1[1]",
        "line 26, events[2].vehicle",
        "line 27, alpha",
        "line 28, perod",
    ]


def test_no_more_than_a_screenful_is_shown():
    lines = refusal(
        changed(ON_A_PLANE, customers=[{"id": n, "x": "?", "y": 0} for n in range(50)])
    ).splitlines()
    assert (len(lines), lines[-1]) == (21, "... and 30 more")


def test_matrices_are_settled_and_their_disorder_counted_once():
    low, high = np.array([[9, 2, 2], [3, 0, 4], [5, 6, 0.0]]), [[0, 0, 2], [3, 0, None], [5, 5, 0]]
    instance = parse_instance(travel(low=low, high=high))
    assert np.argwhere(np.isnan(instance.travel.typical)).tolist() == [[1, 2]]
    assert (instance.travel.low[0, 0], low[0, 0]) == (0, 9)
    assert [note[:10] for note in instance.notes] == ["In 2 cells"]
    assert parse_instance(json.loads(instance.model_dump_json(exclude_none=True))) == instance


@pytest.mark.parametrize(("size", "names"), [(2, ["U1", "U2"]), (4, ["U1", "U2", "U3", "extra-1"])])
def test_the_fleet_and_the_spread_can_be_overridden(cases, size, names):
    instance = load(cases / "paper.json", vehicles=size, spread=(1, 2))
    assert (list(instance.fleet()), instance.travel.spread) == (names, (1, 2))
    assert (instance.routes is None) == (size < 3)
    assert f"Fleet: {size} vehicles, as asked." in instance.notes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vehicles": 2}, "mixed"),
        ({"vehicles": 0}, "0 vehicles"),
        ({"spread": (2, 3)}, "around 1"),
        ({"rounding": "round"}, "only"),
    ],
)
def test_an_override_that_cannot_apply_is_refused(tmp_path, options, message):
    assert message in refusal(written(tmp_path, "day.yaml", EVERY_KEY), **options)


@pytest.mark.parametrize(("name", "content"), [("a.csv", "id,x,y\n"), ("a.xlsx", b"PK\x03\x04\0")])
def test_a_sheet_given_as_an_instance_points_to_init(tmp_path, name, content):
    assert "init --from" in refusal(written(tmp_path, name, content))


def test_a_crashing_format_fails_only_its_own_files(tmp_path):
    class Clumsy(Format):
        name = "clumsy"

        def recognises(self, source):
            return {".mine": True}[source.path.suffix]

        def read(self, source):
            raise ZeroDivisionError

    with registered(Clumsy):
        assert "clumsy" in load(written(tmp_path, "a.json", ON_A_PLANE)).notes[0]
        with pytest.raises(PluginError, match="clumsy"):
            load(written(tmp_path, "a.mine", "?"))


def test_a_file_that_nothing_reads_names_the_plugins_that_did_not_load(tmp_path, monkeypatch):
    class Broken:
        kind = None

        def __str__(self):
            return "acme: no module named 'lxml'"

    monkeypatch.setattr(registry(), "failures", [Broken()])
    assert "no module named 'lxml'" in refusal(written(tmp_path, "a.acme", "<routes/>"))


@settings(max_examples=80)
@given(damaged_bytes(EVERY_KEY))
def test_damaged_yaml_ends_in_an_instance_or_a_refusal(tmp_path, content):
    instance_or_refusal(written(tmp_path, "a.yaml", content))


@settings(max_examples=60)
@given(damaged_bytes(json.dumps(AS_VALUES, indent=1)))
def test_damaged_json_ends_in_an_instance_or_a_refusal(tmp_path, content):
    instance_or_refusal(written(tmp_path, "a.json", content))


@settings(max_examples=80)
@given(damaged_values(AS_VALUES))
def test_odd_values_end_in_an_instance_or_a_refusal(tmp_path, data):
    instance_or_refusal(written(tmp_path, "a.json", data))


def test_a_mission_with_a_spare_vehicle_and_a_late_report_about_it_is_read_again(cases, tmp_path):
    events = [
        {"at": "05:02", "kind": "vehicle", "vehicle": {"id": "hired", "count": 2}},
        {"at": "05:03", "kind": "move", "customer": "clinic", "vehicle": "hired-1"},
    ]
    keys = read_document(cases / "day/load.yaml").data | {"events": events}
    late = {"at": "05:01", "kind": "delay", "vehicle": "hired-1", "by": 1}
    mission = replan(run(parse_instance(keys), solver="greedy"), late, solver="greedy")
    (tmp_path / "day.json").write_text(mission.to_json())
    decisions = load_mission(tmp_path / "day.json").decisions
    assert [each.event.kind for each in decisions] == ["vehicle", "move", "delay"]
    assert "hired-1" in [route.vehicle for route in decisions[1].current.routes if route.stops]
