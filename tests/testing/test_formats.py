"""The format suite tells each deliberately broken format what to fix."""

import itertools

import pytest

from milkrun_core.plugin import Format, InputError
from milkrun_core.testing import ContractError, check_format, registered

COUNTER = itertools.count(1)


def keys(period):
    return {"period": period, "depot": {"id": "D", "x": 0, "y": 0}, "vehicles": [{"id": "U"}]}


class Sound(Format):
    """A period and nothing else."""

    name = "trial"

    def recognises(self, source):
        return source.text.startswith("PERIOD")

    def read(self, source):
        try:
            return keys(float(source.text.removeprefix("PERIOD")))
        except ValueError:
            raise InputError("no period") from None


def variant(**methods):
    return type("Trial", (Sound,), {"__doc__": "On trial.", **methods})


BROKEN = {
    "claims all": ({"recognises": lambda self, s: True}, "it claims day.json"),
    "claims none": ({"recognises": lambda self, s: False}, "does not recognise sample.txt"),
    "trips on an empty file": ({"recognises": lambda self, s: s.text[0] == "P"}, "IndexError.* on empty"),
    "no dict": ({"read": lambda self, s: [480]}, "return a dict"),
    "bad keys": ({"read": lambda self, s: keys(-1)}, "no valid instance: period"),
    "keeps state": ({"read": lambda self, s: keys(next(COUNTER))}, "differently the second time"),
    "trusts the file": ({"read": lambda self, s: keys(float(s.text[6:]))}, "cut off .* raise InputError"),
}


@pytest.fixture
def sample(tmp_path):
    (tmp_path / "sample.txt").write_text("PERIOD 480\n")
    return tmp_path / "sample.txt"


def test_a_sound_format_passes_until_another_claims_its_files(sample):
    check_format(Sound, sample)
    with registered(variant(name="rival")), pytest.raises(ContractError, match=r"'rival' .* claims sample"):
        check_format(Sound, sample)


@pytest.mark.parametrize(("methods", "advice"), BROKEN.values(), ids=BROKEN)
def test_a_broken_format_is_told_what_to_fix(sample, methods, advice):
    with pytest.raises(ContractError, match=advice):
        check_format(variant(**methods), sample)
