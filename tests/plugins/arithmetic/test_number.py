"""The OFN library against the paper's definitions. Whole-number corners keep the exact laws exact."""

import operator

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from milkrun_core import parse_instance, run
from milkrun_plugins.arithmetic import OFN

LEVELS = np.random.default_rng(0).random(500)


def corners(low=-50, high=50):
    return st.lists(st.integers(low, high), min_size=4, max_size=4)


numbers = corners().map(lambda c: OFN(*c))
rising = corners().map(lambda c: OFN(*sorted(c)))
falling = corners().map(lambda c: OFN(*sorted(c, reverse=True)))
divisors = corners(1, 50).map(lambda c: OFN(*c))


@given(numbers, numbers, numbers)
def test_addition_is_a_commutative_group(a, b, c):
    assert a + b == b + a
    assert (a + b) + c == a + (b + c)
    assert a + 0 == a
    assert a + -a == 0 == a - a


@given(numbers, numbers, numbers)
def test_multiplication_makes_it_a_ring(a, b, c):
    assert a * b == b * a
    assert a * 1 == a
    assert ((a * b) * c).isclose(a * (b * c), 50**3 * 1e-7)
    assert (a * (b + c)).isclose(a * b + a * c, 50**2 * 1e-7)


@given(numbers, numbers)
def test_the_equation_a_plus_x_is_c_always_has_a_solution(a, c):
    assert a + a.solve(c) == c


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@given(a=numbers, b=divisors)
def test_operations_follow_definition_2_at_any_level(operation, a, b):
    result = operation(a, b)
    allowed = 1e-8 * max(
        abs(result.up(LEVELS)).max(), abs(result.down(LEVELS)).max(), *np.abs(result.corners)
    )
    assert result.up(LEVELS) == pytest.approx(operation(a.up(LEVELS), b.up(LEVELS)), abs=allowed)
    assert result.down(LEVELS) == pytest.approx(operation(a.down(LEVELS), b.down(LEVELS)), abs=allowed)


def test_a_product_is_not_the_trapezoid_through_its_corners():
    square = OFN(1, 3, 5) * OFN(1, 3, 5)
    assert square.corners == (1, 9, 9, 25)
    assert square.cut(0.5) == pytest.approx((4, 16))
    assert square.membership(4) == pytest.approx(0.5)
    assert square != OFN(1, 9, 25)
    assert "curved" in repr(square)


def test_a_quotient_follows_its_curve_beside_a_pole():
    assert (1 / OFN(0.001, 1, 2)).up(0.0005) == pytest.approx(1 / 0.0014995, rel=1e-7)


@pytest.mark.parametrize("divisor", [0, OFN(0, 1, 2), OFN(-1, 1, 2), OFN(-3, -2, 1)])
def test_division_is_refused_where_a_branch_touches_zero(divisor):
    with pytest.raises(ZeroDivisionError):
        OFN(1, 2, 3) / divisor


def test_division_needs_only_the_branches_to_avoid_zero():
    assert (OFN(2) / OFN(-2, -1, 1, 2)).corners == (-1, -2, 2, 1)


@given(numbers, numbers)
def test_straight_numbers_compare_as_all_their_corners_do(a, b):
    for compare in (operator.eq, operator.lt, operator.le, operator.gt, operator.ge):
        assert compare(a, b) == all(map(compare, a.corners, b.corners))


@given(numbers, corners(0, 3), corners(0, 3))
def test_the_order_is_reflexive_antisymmetric_and_transitive(a, step, further):
    b = a + OFN(*step)
    assert a <= a <= b
    assert (b <= a) == (a == b)
    assert a <= b + OFN(*further)


def test_the_order_is_partial_and_sees_between_the_corners():
    wide, narrow = OFN(0, 5, 10), OFN(4, 5, 6)
    assert not wide <= narrow and not wide >= narrow
    square = OFN(1, 3, 5) * OFN(1, 3, 5)
    assert square <= OFN(1, 9, 25) and not square >= OFN(1, 9, 25)


@given(rising, falling)
def test_theorem_1_holds_and_is_also_necessary(a, b):
    up, down = np.diff(a.corners), -np.diff(b.corners)
    assert a.meets_theorem_1(b) == b.meets_theorem_1(a) == (all(up >= down) or all(down >= up))
    assert a.meets_theorem_1(b) == (a + b).is_proper


def test_theorem_1_says_nothing_of_equal_orientations_or_improper_numbers():
    assert not OFN(1, 2, 3).meets_theorem_1(OFN(1, 2, 3))
    assert not OFN(1, 5, 3).meets_theorem_1(OFN(3, 2, 1))


def test_theorem_1_is_not_fooled_by_curved_branches_of_equal_length():
    square, chord = OFN(1, 3, 5) * OFN(1, 3, 5), OFN(1, 9, 25)
    assert not (square - chord).is_proper
    assert not square.meets_theorem_1(-chord)


@given(rising, st.integers(-60, 60))
def test_a_wait_is_a_proper_number_that_theorem_1_lets_us_add(arrive, opens):
    start = arrive.maximum(opens)
    wait = arrive.solve(start)
    assert start.up(LEVELS) == pytest.approx(np.maximum(arrive.up(LEVELS), opens))
    assert start.down(LEVELS) == pytest.approx(np.maximum(arrive.down(LEVELS), opens))
    assert wait.orientation <= 0 and wait >= -1e-12
    assert arrive.meets_theorem_1(wait) and start.is_proper


@pytest.mark.parametrize("number", [OFN(0, 2, 4, 8), OFN(8, 4, 2, 0)])
def test_membership_and_cuts_do_not_depend_on_orientation(number):
    assert number.membership(np.array([-1, 0, 1, 2, 3, 4, 7, 8, 9])).tolist() == [
        0,
        0,
        0.5,
        1,
        1,
        1,
        0.25,
        0,
        0,
    ]
    assert [number.cut(alpha) for alpha in (0, 0.5, 1)] == [(0, 8), (1, 6), (2, 4)]


def test_membership_on_upright_sides():
    assert OFN(3).membership(np.array([2.9, 3, 3.1])).tolist() == [0, 1, 0]
    assert OFN(0, 10, 20).maximum(5).membership(5) == 0.5


def test_orientation():
    assert [number.orientation for number in (OFN(1, 2, 3), OFN(2), OFN(3, 2, 1))] == [1, 0, -1]


def test_defuzzification_worked_by_hand():
    assert OFN(0, 3, 9).defuzzify() == pytest.approx(4)
    assert OFN(0, 0, 2, 4).defuzzify() == pytest.approx(14 / 9)
    assert OFN(7).defuzzify() == 7
    assert [OFN(8, 4, 2, 0).defuzzify(method) for method in ("first", "middle", "last")] == [4, 3, 2]


def test_plain_and_numpy_numbers_mix_in_on_either_side():
    a = OFN(1, 2, 4)
    assert np.float64(2) * a == a + a == sum([a, a])
    assert 5 - a == OFN(4, 3, 1)
    assert {OFN(2), 2.0} == {2}


def test_a_number_from_branches_joins_the_given_values():
    number = OFN.from_branches([0, 3, 4], [9, 5, 4], levels=[0, 0.25, 1])
    assert number.cut(0.25) == (3, 5)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: OFN(1, 2),
        lambda: OFN(float("nan")),
        lambda: OFN(1, 5, 3).membership(2),
        lambda: OFN(1, 5, 3).cut(0),
        lambda: OFN(1, 2, 3).cut(1.5),
        lambda: OFN(1, 2, 3).defuzzify("median"),
        lambda: OFN.from_branches([0, 1], [2, 1], levels=[0, 0.5]),
    ],
)
def test_misuse_is_refused(misuse):
    with pytest.raises(ValueError):
        misuse()


typed = st.builds(lambda digits, places: digits / 10**places, st.integers(-(10**7), 10**7), st.integers(0, 6))
anything = st.lists(typed | st.floats(-1e9, 1e9).filter(lambda x: abs(x) > 1e-9), min_size=3, max_size=3)


@given(anything, anything)
def test_the_solution_solves_the_equation_whatever_the_decimals(a, c):
    a, c = OFN(*a), OFN(*c)
    total = a + a.solve(c)
    assert (total == c, total <= c, total >= c, total < c, total > c) == (True, True, True, False, False)
    assert hash(total) == hash(c)


def test_the_solution_solves_it_for_bent_numbers_too():
    a, c = OFN(0.1, 0.7, 1.3).maximum(0.3), OFN(0.4, 0.9, 1.1) * OFN(0.1, 0.2, 0.3)
    assert a + a.solve(c) == c
    assert c + c.solve(a) == a


def test_a_crisp_result_has_no_orientation_and_near_numbers_stay_apart():
    a = OFN(0.1, 0.2, 0.3)
    assert (a + a.solve(0.9)).orientation == OFN(0.2, 0.3, 0.4).solve(OFN(0.9, 1.0, 1.1)).orientation == 0
    assert a * 3 == a + a + a == OFN(0.3, 0.6, 0.9)
    assert OFN(0.9, 0.9, 0.900001).orientation == 1
    assert a * 1.000001 != a


@given(numbers, numbers)
def test_minimum_and_abs_work_at_every_level(a, b):
    assert a.minimum(b).up(LEVELS) == pytest.approx(np.minimum(a.up(LEVELS), b.up(LEVELS)))
    assert abs(a).down(LEVELS) == pytest.approx(abs(a.down(LEVELS)))


def test_possibility_and_necessity_of_meeting_a_deadline():
    arrival = OFN(10, 20, 40)
    assert [arrival.possibility(t) for t in (9, 15, 20, 50)] == [0, 0.5, 1, 1]
    assert [arrival.necessity(t) for t in (15, 20, 35, 40)] == pytest.approx([0, 0, 0.75, 1])
    assert (OFN(5).possibility(5), OFN(5).necessity(5), OFN(5).necessity(4.9)) == (1, 1, 0)


def test_the_bisector_and_the_mean():
    """The bisector of a triangle is the median of the triangular distribution."""
    assert OFN(0, 2, 10).defuzzify("bisector") == pytest.approx(10 - 40**0.5)
    assert OFN(4, 0, 0).defuzzify("bisector") == pytest.approx(4 - 8**0.5)
    assert (OFN(3).defuzzify("bisector"), OFN(0, 2, 10).defuzzify("mean")) == (3, 3.5)


def test_a_mission_gives_the_bend_that_a_wait_makes():
    """The van arrives at 50 to 150, and A opens at 75. Half-way up, the up branch leaves the opening."""
    stops = [
        {"id": "A", "x": 100, "y": 0, "window": [75, 900]},
        {"id": "B", "x": 200, "y": 0, "window": [100, 900]},
    ]
    keys = {
        "period": 999,
        "depot": {"id": "D", "x": 0, "y": 0},
        "vehicles": [{"id": "van"}],
        "customers": stops,
    }
    (route,) = run(
        parse_instance(keys | {"travel": {"spread": [0.5, 1.5]}, "routes": {"van": ["A", "B"]}})
    ).plan.routes
    first = (OFN(50, 100, 150) + route.depart).maximum(75)
    expected = first + OFN(50, 100, 150)
    assert OFN.starts(route) == [first, expected]
    assert not expected.isclose(OFN(*route.stops[1].start))


def test_a_number_draws_itself():
    axes = OFN(4, 2, 1).plot(Figure().add_subplot())
    assert axes.lines[0].get_xydata().tolist() == [[4, 0], [2, 1], [2, 1], [1, 0]]
    assert "<svg" in OFN(1, 2, 4)._repr_svg_()
