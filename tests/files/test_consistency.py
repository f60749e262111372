"""The keys of real rounds must agree with each other, and a contradiction is named with its keys."""

import pytest

from milkrun_core.files.load import load, parse_instance
from milkrun_core.files.write import save
from milkrun_core.model.errors import InputError
from tests.files.samples import BY_MATRIX, ON_A_PLANE, changed, with_customer

TO = {"x": 1, "y": 1}
CELLS = [[0, 2, 4], [6, 0, 8], [9, 7, 0]]


def with_vehicle(**keys):
    return changed(ON_A_PLANE, vehicles=[{"id": "van", "capacity": 10, **keys}])


def with_route(*stops, **keys):
    return with_customer(with_vehicle(trips=2), **keys) | {"routes": {"van": list(stops)}}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (with_vehicle(start="A"), "start: there is no depot or entry of `points` named 'A'"),
        (with_vehicle(reload_at="d"), "Did you mean 'D'"),
        (with_vehicle(profile="bike"), "no entry of `profiles`"),
        (with_vehicle(open=True, end="D"), "`open` has no `end`"),
        (with_vehicle(breaks=[{"window": [w, w], "duration": 5} for w in (50, 20)]), "in order of time"),
        (with_customer(ON_A_PLANE, to=TO), "cannot have a `demand`"),
        (with_customer(ON_A_PLANE, to=TO, demand=0, due=5), "cannot have `due`"),
        (with_customer(ON_A_PLANE, to={}, demand=0), "to: this has no coordinates"),
        (with_customer(BY_MATRIX, to={"service": 1}), "Give `place`"),
        (with_customer(ON_A_PLANE, pickup=[1, 2]), "pickup: [1, 2] has a length of 2"),
        (with_customer(ON_A_PLANE, pickup=1, split=1), "both `demand` and `pickup`"),
        (with_customer(ON_A_PLANE, release=9, due=5), "`release` at 9 comes after the `due` at 5"),
        (with_customer(ON_A_PLANE, vehicles=["van-3"]), "no vehicle 'van-3'"),
        (changed(ON_A_PLANE, pickup_spread=[1.1, 1.2]), "around 1"),
        (changed(ON_A_PLANE, travel={"by_time": [{"from": 5, "factor": 2}] * 2}), "rising order"),
        (
            changed(ON_A_PLANE, profiles={"p": {"typical": [[0]]}}),
            "profiles.p.typical: the matrix has 1 rows",
        ),
        (changed(BY_MATRIX, profiles={"p": {"speed": 2}}), "profiles.p: there are neither coordinates"),
        (with_route("A", demand=0, pickup=1, to=TO), "must stand twice"),
        (with_route("A", "D", "A"), "already on the route"),
        (with_route({"id": "A", "quantity": 1}), "no `split`"),
    ],
)
def test_a_contradiction_is_refused_with_its_keys(keys, words):
    with pytest.raises(InputError) as caught:
        parse_instance(keys)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    "keys",
    [
        with_route("A", "B", "A", demand=0, pickup=1, to=TO, vehicles=["van"]),
        with_route({"id": "A", "pickup": 1}, "D", {"id": "A", "pickup": 1}, demand=0, pickup=2, split=1),
        changed(ON_A_PLANE, profiles={"a b": {"typical": CELLS, "by_time": [{"from": 5, "factor": 2}]}}),
    ],
)
@pytest.mark.parametrize("name", ["instance.yaml", "instance.json"])
def test_sound_rounds_are_accepted_and_survive_saving(tmp_path, keys, name):
    save(parse_instance(keys), tmp_path / name)
    assert load(tmp_path / name) == parse_instance(keys)


def test_a_break_outside_the_shift_is_pointed_out():
    (note,) = parse_instance(
        with_vehicle(shift=[0, 99], breaks=[{"window": [200, 300], "duration": 5}])
    ).notes
    assert "`breaks`" in note and "`shift`" in note


def test_a_profile_reads_its_matrix_from_a_file_with_its_own_labels(tmp_path):
    (tmp_path / "bike.csv").write_text(",B,D,A\nB,0,9,7\nD,4,0,2\nA,8,6,0\n")
    bike = parse_instance(changed(BY_MATRIX, profiles={"bike": {"typical": "bike.csv"}}), tmp_path).profiles[
        "bike"
    ]
    assert bike.typical[bike.places.index("D"), bike.places.index("B")] == 4
