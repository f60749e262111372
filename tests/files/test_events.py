"""Events are read through their plugins, stored in one form, and checked against the instance."""

import json

import pytest
from hypothesis import given, settings

from milkrun_core.files.events import check_events, parse_event
from milkrun_core.files.load import load_events, parse_instance
from milkrun_core.model.errors import InputError
from tests.files.samples import BY_MATRIX, ON_A_PLANE, changed, damaged_values, written

DAY = parse_instance(changed(ON_A_PLANE, period=480, time_unit="min", cycle_start="06:00"))
CANCEL = {"at": 10, "kind": "cancel", "customer": "A"}


def order(at, name, once=False, **keys):
    return {"at": at, "kind": "order", "once": once, "customer": {"id": name, "x": 1, "y": 1} | keys}


def test_a_stored_event_has_numbers_text_ids_and_only_the_keys_given():
    events = [order(0, 7), {"at": "07:00", "kind": "window", "customer": 7, "window": ["08:00", "09:00"]}]
    assert dict(check_events(DAY, events)[1]) == {
        "at": 60,
        "kind": "window",
        "customer": "7",
        "window": [120, 180],
    }


@pytest.mark.parametrize(
    ("when", "at"),
    [
        ({"at": "06:30"}, 30),
        ({"at": "06:30", "cycle": 3}, 990),
        ({"at": 5, "cycle": 2}, 485),
        ({"at": "06:30+1d"}, 1470),
    ],
)
def test_a_later_cycle_is_named_by_number_or_by_day(when, at):
    assert parse_event(DAY, CANCEL | when).at == at


@pytest.mark.parametrize(
    "events",
    [
        [CANCEL, CANCEL | {"at": 20}],
        [order(20, "A"), CANCEL],
        [CANCEL | {"customer": "C"}, order(20, "C")],
        [order(10, "C", once=True), order(490, "C", once=True)],
        [order(10, "C"), {"at": 20, "kind": "progress", "vehicle": "van-1", "customer": "C"}],
    ],
)
def test_events_about_customers_who_come_and_go_are_accepted(events):
    assert len(check_events(DAY, events)) == 2


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([CANCEL | {"customer": "AA"}], "no customer 'AA'. Did you mean 'A'"),
        ([CANCEL | {"kind": "cancell"}], "Did you mean 'cancel'"),
        ([CANCEL | {"custmer": "A"}], "unknown key 'custmer'"),
        ([CANCEL | {"at": -1}], "-1 is negative"),
        ([CANCEL | {"at": "05:30"}], "outside the first cycle"),
        ([CANCEL | {"at": "15:00", "cycle": 2}], "outside a cycle"),
        ([CANCEL | {"cycle": 0}], "not the number of a cycle"),
        ([{"at": 1}], "names no kind"),
        (["cancel"], "not an event"),
        ([order(10, "A")], "'A' is on the books already"),
        ([order(10, "C"), order(900, "C")], "'C' is on the books already"),
        ([CANCEL | {"once": True}, order(900, "A")], "'A' is on the books already"),
        ([order(10, "D")], "the depot's id"),
        ([order(10, "C", x=None, y=None)], "no coordinates"),
        ([order(10, "C", demand=-1), CANCEL | {"customer": "C"}], "-1 is negative"),
        ([CANCEL | {"kind": "demand", "demand": [1, 2]}], "length of 2"),
        ([CANCEL | {"kind": "relocate", "lat": 1, "lon": 2}], "one kind of coordinates"),
        ([{"at": 1, "kind": "delay", "vehicle": "van", "by": 5}], "no vehicle 'van'"),
        ([{"at": 1, "kind": "breakdown", "vehicle": "van-1", "after": "Z"}], "no customer 'Z'"),
        ([{"at": 1, "kind": "traffic", "factor": 2, "places": ["Z"]}], "no place 'Z'"),
    ],
)
def test_each_fault_is_named_once(events, message):
    with pytest.raises(InputError) as caught:
        check_events(DAY, events)
    assert [message in str(fault) for fault in caught.value.faults] == [True]


def test_with_matrices_a_move_needs_a_place():
    with pytest.raises(InputError, match="coordinates alone cannot move"):
        check_events(parse_instance(BY_MATRIX), [CANCEL | {"kind": "relocate", "x": 1, "y": 2}])


def test_traffic_names_rows_of_the_matrices_or_customers():
    instance = parse_instance(
        changed(
            BY_MATRIX,
            customers=[{"id": "C", "place": "A"}],
            travel=BY_MATRIX["travel"] | {"places": ["D", "A", "B"]},
        )
    )
    assert check_events(instance, [{"at": 1, "kind": "traffic", "factor": 2, "places": ["B", "C"]}])


def test_events_decided_earlier_count():
    earlier = check_events(DAY, [order(5, "C")])
    assert check_events(DAY, [CANCEL | {"customer": "C"}], earlier)[0].customer == "C"
    with pytest.raises(InputError, match="on the books already"):
        check_events(DAY, [order(50, "C")], earlier)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("e.json", CANCEL),
        ("e.json", [CANCEL]),
        ("e.yaml", {"events": [CANCEL]}),
        ("e.csv", "at,kind,customer\n06:10,cancel,A\n"),
    ],
)
def test_a_file_holds_one_event_a_list_a_mapping_or_a_sheet(tmp_path, name, content):
    assert [dict(event) for event in load_events(written(tmp_path, name, content), DAY)] == [CANCEL]
    instance = parse_instance(json.loads(DAY.model_dump_json()) | {"events": name}, tmp_path)
    assert [dict(event) for event in instance.events] == [CANCEL]


@pytest.mark.parametrize(
    ("name", "content", "place"),
    [
        ("e.yaml", "at: 1\nkind: cancel\ncustomer: Z\n", "line 3"),
        ("e.csv", "at,kind,customer\n1,cancel,Z\n", "C2|line 2"),
    ],
)
def test_a_fault_is_traced_to_the_file_of_events(tmp_path, name, content, place):
    path = written(tmp_path, name, content)
    with pytest.raises(InputError, match=f"{name}.*({place}).*no customer 'Z'"):
        load_events(path, DAY)
    with pytest.raises(InputError, match=f"{name}.*({place}).*no customer 'Z'"):
        parse_instance(changed(ON_A_PLANE, events=name), tmp_path)


@settings(max_examples=60)
@given(
    damaged_values(
        {"events": [CANCEL | {"at": "07:00", "cycle": 2}, order(5, "C", window=["07:00", "08:00"])]}
    )
)
def test_odd_values_end_in_events_or_a_refusal(tmp_path, data):
    try:
        events = load_events(written(tmp_path, "e.json", data), DAY)
    except InputError as error:
        assert "e.json" in str(error)
    else:
        assert check_events(DAY, events) == events
