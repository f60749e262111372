"""The disturbance suite tells each deliberately broken disturbance what to fix."""

import itertools
from typing import Annotated

import pytest
from pydantic import AfterValidator

from milkrun_core.plugin import Fact, Request
from milkrun_core.testing import ContractError, check_disturbance

COUNTER = itertools.count(1)


def request(change, about=lambda customer: customer):
    class Trial(Request):
        """On trial."""

        name = "trial"
        customer: str

        def subject(self):
            return about(self.customer)

        def apply(self, customer):
            return change(customer)

    return Trial


def setting(**terms):
    return request(lambda customer: customer and customer.model_copy(update=terms))


def fact(tell):
    class Trial(Fact):
        """On trial."""

        name = "trial"
        customer: str

        def apply(self, fleet):
            tell(fleet)

    return Trial


class Drifting(setting()):
    """Its field changes each time that it is read."""

    customer: Annotated[str, AfterValidator(lambda text: text + "!")]


class Undecided(setting()):
    """It names no rule for a refusal."""

    when_refused = "maybe"


BROKEN = {
    "forgets None": (request(lambda customer: customer.model_copy()), r"apply\(None\) raised AttributeError"),
    "a dict": (request(lambda customer: customer and dict(customer)), "return a Customer"),
    "someone else": (setting(id="Z"), "they must agree"),
    "no id": (request(lambda customer: None, about=len), "as text"),
    "negative demand": (setting(demand=(-1,)), "bad demand"),
    "misspelt key": (setting(priorty=2), "bad priorty"),
    "bare number": (setting(service=5), r"service=5 for \(5.0, 5.0, 5.0, 5.0\)"),
    "impure": (request(lambda c: c and c.model_copy(update={"priority": next(COUNTER)})), "keep it pure"),
    "drifts": (Drifting, "read back what it writes"),
    "unknown rule": (Undecided, "when_refused is 'maybe'"),
    "unknown vehicle": (fact(lambda fleet: fleet.halt("U9")), "U9"),
    "unknown verb": (fact(lambda fleet: fleet.explode()), "explode"),
    "bare delay": (fact(lambda fleet: fleet.delay("U1", 30)), "four corners"),
}


@pytest.mark.parametrize("sound", [setting(priority=2), fact(lambda fleet: fleet.slow(2))])
def test_a_sound_request_and_fact_pass_without_being_registered(sound):
    check_disturbance(sound, {"customer": "B"}, {"customer": "C", "at": 1200})


@pytest.mark.parametrize(("broken", "advice"), BROKEN.values(), ids=BROKEN)
def test_a_broken_disturbance_is_told_what_to_fix(broken, advice):
    with pytest.raises(ContractError, match=advice):
        check_disturbance(broken, {"customer": "B"})


def test_an_example_that_does_not_fit_the_fields_is_named():
    with pytest.raises(ContractError, match=r"the example .*client.* is refused"):
        check_disturbance(setting(), {"customer": "B"}, {"client": "B"})
