"""Small inputs for the tests of the readers, and ways to damage them."""

import copy
import json

import pytest
from hypothesis import strategies as st

from milkrun_core.files.load import load, parse_instance
from milkrun_core.model.errors import InputError

ON_A_PLANE = {
    "period": 1000,
    "depot": {"id": "D", "x": 0, "y": 0},
    "vehicles": [{"id": "van", "count": 2, "capacity": 10}],
    "customers": [
        {"id": "A", "x": 3, "y": 4, "demand": 1, "window": [0, 500]},
        {"id": "B", "x": 6, "y": 8, "demand": 2, "service": [1, 2, 4]},
    ],
}
BY_MATRIX = {
    "period": 1000,
    "depot": {"id": "D"},
    "vehicles": [{"id": "van"}],
    "customers": [{"id": "A"}, {"id": "B"}],
    "travel": {"typical": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]},
}
EVERY_KEY = """\
format: 1
name: Tournée
period: 600
time_unit: min
cycle_start: "06:00"
window_rule: start
goods: dedicated
alpha: 0.5
move_penalty: 5
on_reject: keep
depot: {id: D, x: 0, y: 0, service: 10, end_place: yard}
vehicles:
  - {id: U1, capacity: [12, 3]}
  - {id: van, count: 2, capacity: [60, 3], shift: [07:00, 15:00], fixed_cost: 40}
customers:
  - {id: 007, name: Café, x: 1.5, y: 4, demand: [3, 1], service: [5, 6, 9], window: [08:30, 10:00]}
  - {id: no, place: yard, demand: [4, 1], windows: [[0, 40], [100, 140]], priority: 5, split: 2}
travel:
  places: [D, 007, yard]
  spread: [0.9, 1.25]
  typical: [[0, 4, 5], [4, 0, null], [5, 2.5, 0]]
routes: {U1: [no, 007]}
events:
  - {at: 07:00, kind: window, customer: 007, window: [09:00, 11:00]}
  - {at: 08:00, cycle: 2, kind: order, once: true, customer: {id: C, place: yard}}
  - {at: 700, kind: delay, vehicle: van-2, by: [1, 2, 3]}
"""

ODD_VALUES = [
    *(None, True, -1, 0, 2, 1.5, 1e13, 10**400, float("nan"), float("inf")),
    *("", "A", "D", "08:30", "25:61", "24:00", "\0", "\ud800", "x" * 300, "osrm"),
    *([], [[]], [None], [1], [2, 1], ["A", "A"], [[1, 2]], ["23:00", 5], {}, {"id": "A"}, {"file": 1}),
]


def changed(base, **keys):
    return copy.deepcopy(base) | keys


def with_customer(base, **keys):
    data = copy.deepcopy(base)
    data["customers"][0].update(keys)
    return data


def written(folder, name, content):
    path = folder / name
    if isinstance(content, bytes):
        path.write_bytes(content)
    else:
        path.write_text(content if isinstance(content, str) else json.dumps(content, indent=1), "utf-8")
    return path


def refusal(source, **options):
    """The message with which a mapping or a file is refused."""
    with pytest.raises(InputError) as caught:
        parse_instance(source) if isinstance(source, dict) else load(source, **options)
    return str(caught.value)


def spots(value, keys=()):
    """The keys to every value in a document."""
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [spot for key, item in items for spot in [(*keys, key), *spots(item, (*keys, key))]]


@st.composite
def damaged_values(draw, data):
    data = copy.deepcopy(data)
    for _ in range(draw(st.integers(1, 3))):
        *way, last = draw(st.sampled_from(spots(data) or [("x",)]))
        holder = data
        for key in way:
            holder = holder[key]
        if draw(st.integers(0, 4)) or not spots(data):
            holder[last] = copy.deepcopy(draw(st.sampled_from(ODD_VALUES)))
        else:
            del holder[last]
    return data


@st.composite
def damaged_bytes(draw, text):
    data = text.encode()
    pieces = [
        b"",
        b"\n",
        b"\t",
        b" ",
        b"-",
        b":",
        b",",
        b"[",
        b"}",
        b'"',
        b"*a",
        b"&a ",
        b"!",
        b"\xff",
        b"\0",
    ]
    pieces += [b"nan", b"1e999", b"0", b"9" * 30, b".5", b"#", b"\n---\n"]
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        end = start + draw(st.sampled_from([0, 1, 1, 2, 5, 20, 10**6]))
        data = data[:start] + draw(st.sampled_from(pieces)) + data[end:]
    return data


def instance_or_refusal(path):
    """Reading ends in an instance that reads back unchanged, or in a refusal that names a file."""
    try:
        instance = load(path)
    except InputError as error:
        assert error.faults and all(fault.file and fault.cause for fault in error.faults)
        assert len(str(error).encode()) < 10_000
    else:
        assert parse_instance(json.loads(instance.model_dump_json(exclude_none=True))) == instance
