"""The arithmetic suite tells each deliberately broken arithmetic what to fix."""

import pytest

from milkrun_core.testing import ContractError, check_arithmetic
from milkrun_plugins.arithmetic.ofn import OrderedFuzzy


def variant(**methods):
    return type("Trial", (OrderedFuzzy,), {"name": "trial", "__doc__": "On trial.", **methods})


def add_in_place(self, a, b):
    a[:] = OrderedFuzzy.add(self, a, b)
    return a


def plan_in_place(self, corners, alpha):
    low, _, _, high = corners
    low *= 0
    return high


BROKEN = {
    "three corners": ({"corners": lambda self, n: n[:3]}, "four finite numbers"),
    "swapped subtraction": ({"subtract": lambda s, a, b: OrderedFuzzy.subtract(s, b, a)}, "subtract.10, 3."),
    "lopsided sum": ({"add": lambda s, a, b: tuple(x + b[1] for x in a)}, "commute"),
    "sum in place": ({"number": lambda s, c: list(c), "add": add_in_place}, "add changed its argument"),
    "wait alone": ({"wait": lambda s, a, m: OrderedFuzzy.wait(s, a, m)[0]}, "the wait and the time"),
    "arrives sooner by waiting": ({"wait": lambda s, a, m: ((max(0, m - a[0]),) * 4, (m,) * 4)}, "before it"),
    "reversed cuts": ({"cut": lambda s, n, alpha: (n[3], n[0])}, "least, greatest"),
    "scalars only": ({"planned": lambda s, c, alpha: max(c)}, "whole matrices"),
    "matrix in place": ({"planned": plan_in_place}, "planned changed its arrays"),
    "optimistic": ({"planned": lambda s, c, alpha: c[1]}, "late by their own schedules"),
}


def test_a_sound_arithmetic_passes_without_being_registered():
    check_arithmetic(variant())


@pytest.mark.parametrize(("methods", "advice"), BROKEN.values(), ids=BROKEN)
def test_a_broken_arithmetic_is_told_what_to_fix(methods, advice):
    with pytest.raises(ContractError, match=advice):
        check_arithmetic(variant(**methods))
