"""The contract of an arithmetic."""

from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import numpy as np

from milkrun_core.missions import run
from milkrun_core.plugin import Arithmetic, Corners
from milkrun_core.plugin.blame import raised
from milkrun_core.testing.contract import ContractError, enforce, instance_of, registered, require
from milkrun_core.testing.day import ITERATIONS, sample_day

SAMPLES: list[Corners] = [(0, 0, 0, 0), (7, 7, 7, 7), (8, 10, 10, 15), (2, 5, 9, 20), (0, 0.5, 0.5, 100.25)]
ALPHAS = (0, 0.25, 0.5, 1)
TOLERANCE = 1e-6


def check_arithmetic(arithmetic: str | type[Arithmetic[Any]] | Arithmetic[Any]) -> None:
    """Raise `ContractError` unless the arithmetic keeps the laws that schedules rely on.

    The suite does not judge how wide a sum or a wait is. It also runs a small day with one event.
    """
    __tracebackhide__ = True
    suite = _Suite(instance_of("arithmetic", arithmetic))
    rules = [
        suite.is_ordinary_on_crisp_times,
        suite.adds_in_any_order,
        suite.leaves_its_arguments_alone,
        suite.waits_until_the_moment,
        suite.has_nested_cuts,
        suite.plans_for_whole_matrices,
        suite.plans_for_the_latest_time,
        suite.carries_a_mission,
    ]
    enforce("arithmetic", type(suite.arithmetic), rules)


def _close(a: Any, b: Any) -> bool:
    return bool(np.allclose(a, b, rtol=0, atol=TOLERANCE))


@dataclass(frozen=True)
class _Suite:
    arithmetic: Arithmetic[Any]

    def _corners(self, number: Any) -> list[float]:
        corners = self.arithmetic.corners(number)
        require(
            np.shape(corners) == (4,) and np.isfinite(corners).all(),
            f"corners gave {corners!r}: return four finite numbers, f(0), f(1), g(1) and g(0)",
        )
        return [float(corner) for corner in corners]

    def _wait(self, arrive: Any, moment: float) -> tuple[Any, Any]:
        result = self.arithmetic.wait(arrive, moment)
        require(
            isinstance(result, tuple | list) and len(result) == 2,
            f"wait gave {result!r}: return the wait and the time at which it ends",
        )
        return result

    def is_ordinary_on_crisp_times(self) -> None:
        ten, three = self.arithmetic.number((10, 10, 10, 10)), self.arithmetic.number((3, 3, 3, 3))
        for call, number, expected in [
            ("number((10, 10, 10, 10))", ten, 10),
            ("add(10, 3)", self.arithmetic.add(ten, three), 13),
            ("subtract(10, 3)", self.arithmetic.subtract(ten, three), 7),
            ("wait(3, 10)[0]", self._wait(three, 10)[0], 7),
            ("wait(3, 10)[1]", self._wait(three, 10)[1], 10),
            ("wait(10, 3)[0]", self._wait(ten, 3)[0], 0),
        ]:
            require(
                _close(corners := self._corners(number), expected),
                f"{call} has the corners {corners}, not {expected}: crisp times follow ordinary arithmetic",
            )

    def adds_in_any_order(self) -> None:
        add = self.arithmetic.add
        for terms in product(SAMPLES, repeat=3):
            a, b, c = map(self.arithmetic.number, terms)
            one, other = self._corners(add(add(a, b), c)), self._corners(add(c, add(b, a)))
            third = self._corners(add(a, add(b, c)))
            require(
                _close(one, other) and _close(one, third),
                f"the sum of {terms} is {one}, {other} or {third} by order: add must commute and associate",
            )

    def leaves_its_arguments_alone(self) -> None:
        for method in ("add", "subtract", "wait"):
            a, b = self.arithmetic.number(SAMPLES[2]), self.arithmetic.number(SAMPLES[3])
            before = self._corners(a), self._corners(b)
            getattr(self.arithmetic, method)(a, 12 if method == "wait" else b)
            require(
                (self._corners(a), self._corners(b)) == before,
                f"{method} changed its argument: return a new number",
            )

    def waits_until_the_moment(self) -> None:
        for sample, moment in product(SAMPLES, (0, 6, 9, 12, 500)):
            arrive = self._corners(self.arithmetic.number(sample))
            end = self._corners(self._wait(self.arithmetic.number(sample), moment)[1])
            case = f"the wait from {arrive} until {moment} ends at {end}"
            require(
                (end >= np.maximum(arrive, moment) - TOLERANCE).all(),
                f"{case}: no corner may end before the moment, nor before it arrives",
            )
            require(
                moment > min(arrive) or _close(end, arrive), f"{case}: a moment that is past changes nothing"
            )

    def has_nested_cuts(self) -> None:
        for sample in SAMPLES:
            cuts = [self.arithmetic.cut(self.arithmetic.number(sample), alpha) for alpha in ALPHAS]
            ends = [low for low, _ in cuts] + [high for _, high in reversed(cuts)]
            require(
                all(a <= b + TOLERANCE for a, b in pairwise(ends)),
                f"the cuts of {sample} at {ALPHAS} are {cuts}: each is (least, greatest), and they nest",
            )

    def plans_for_whole_matrices(self) -> None:
        a, b, c, d = np.array(SAMPLES, dtype=np.float64).T
        remedy = "it is given whole matrices too, so use numpy's element-wise functions, such as np.maximum"
        for alpha in ALPHAS:
            singly = [self.arithmetic.planned(sample, alpha) for sample in SAMPLES]
            try:
                together = self.arithmetic.planned((a, b, c, d), alpha)
            except (TypeError, ValueError) as error:
                raise ContractError(f"planned raised {raised(error)}: {remedy}") from error
            require(
                np.shape(together) == a.shape and _close(together, singly),
                f"planned gave {together} for arrays but {singly} one by one: {remedy}",
            )
        require(_close(np.array([a, b, c, d]).T, SAMPLES), "planned changed its arrays: return a new one")

    def plans_for_the_latest_time(self) -> None:
        for sample, alpha in product(SAMPLES, ALPHAS):
            planned = self.arithmetic.planned(sample, alpha)
            latest = self.arithmetic.cut(self.arithmetic.number(sample), alpha)[1]
            require(
                planned >= latest - TOLERANCE,
                f"planned({sample}, {alpha}) is {planned}, but the cut reaches {latest}, "
                "so plans would be late by their own schedules: make planned cover the cut",
            )

    def carries_a_mission(self) -> None:
        day = sample_day([{"at": 40, "kind": "window", "customer": "C", "window": [400, 600]}])
        with registered(type(self.arithmetic)):
            run(day, solver="greedy", iterations=ITERATIONS, arithmetic=self.arithmetic.name).to_json()
