"""Matrices, with and without labels."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from milkrun_core.files.sheets import read_matrix
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError

CELLS = [[0, 1, 2.5], [3, 0, 4], [5, math.nan, 0]]


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("0,1,2.5\n3,0,4\n5,,0\n", None),
        ("0 1 2.5\n3 0 4\n5 null 0\n", None),
        ("-;1;2,5\n3;-;4\n5;-;-\n", None),
        (",1,2.5\n3,,4\n5,,\n", None),
        ("Times in minutes\n\n0,1,2.5\n3,0,4\n5,,0\n", None),
        ("a,b,c\n0,1,2.5\n3,0,4\n5,,0\n", "abc"),
        ("a,0,1,2.5\nb,3,0,4\nc,5,,0\n", "abc"),
        ("a,b,c\na,0,1,2.5\nb,3,0,4\nc,5,,0\n", "abc"),
        ("from/to,c,a,b\na,2.5,0,1\nb,4,3,0\nc,0,5,\n", "abc"),
        (",A,B,C\na,0,1,2.5\nb,3,0,4\nc,5,,0\n", "abc"),
        (",0,1,2\n0.0,0,1,2.5\n1.0,3,0,4\n2.0,5,,0\n", "012"),
        (",a,2,3\na,0,1,2.5\n2,3,0,4\n3,5,,0\n", "a23"),
        (",0,1,2\n0,,1,2.5\n1,3,,4\n2,5,,\n", "012"),
        (",7,4,9\n7,,1,2.5\n4,3,,4\n9,5,,\n", "749"),
        ("id,7,4,9\n7,0,1,2.5\n4,3,0,4\n9,5,,0\n", "749"),
        ("0,1,2\n0,1,2.5\n3,0,4\n5,,0\n", "012"),
        ("0:00,0:01,0:02:30\n0:03,0:00,0:04\n0:05,,0:00\n", None),
        (
            [
                [],
                [None, None, 0, 1, 2],
                [None, 0, 0, 1, 2.5],
                [None, 1, 3, 0, 4],
                [None, 2, 5, None, 0],
                [""],
            ],
            "012",
        ),
        ({"Notes": [["In minutes"]], "Times": [[0, 1, 2.5], [3, 0, 4], [5, "-", 0]]}, None),
    ],
)
def test_each_layout_gives_the_same_cells(save, content, labels):
    found, cells = read_matrix(save(content), clock=Clock("min"))
    assert found == (labels and list(labels))
    np.testing.assert_array_equal(cells, CELLS)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0,1,2\n3,0,4\n", "2 rows and 3 columns"),
        ("0,7,2\n3,0,4\n5,6", "row 3"),
        ("0,1\n-3,0\n", "A2"),
        ("0,nan\n3,0\n", "B1"),
        ("0,inf\n3,0\n", "B1"),
        ("0,1_0\n3,0\n", "B1"),
        ("0;1,234\n3;0\n", "decimal"),
        ("0;1.234\n3;0\n", "decimal"),
        (",a,a\na,0,1\nb,1,0\n", "repeated"),
        (",a,b\na,0,1\nc,1,0\n", "'c'"),
        ("0,1,2\n,0,4\n,,0\n", "one side"),
        ({"Low": [[0, 1], [1, 0]], "High": [[0, 2], [2, 0]]}, "'Low', 'High'"),
    ],
)
def test_a_doubtful_matrix_is_refused(save, content, words):
    with pytest.raises(InputError) as caught:
        read_matrix(save(content))
    assert words in str(caught.value)


@given(st.permutations(range(5)), st.permutations(range(5)), st.sampled_from(["", "p"]))
def test_labels_match_in_any_order(save, rows, columns, prefix):
    lines = [["", *(f"{prefix}{c}" for c in columns)]]
    lines += [[f"{prefix}{r}", *(str((10 * r + c) * (r != c)) for c in columns)] for r in rows]
    labels, cells = read_matrix(save("\n".join(map(",".join, lines))))
    assert labels == [f"{prefix}{r}" for r in rows]
    assert cells.tolist() == [[(10 * r + c) * (r != c) for c in rows] for r in rows]
