"""The room that text is given, against the fonts' published widths in thousandths of an em."""

import pytest

from milkrun_core.report.pages.draw.lettering import shorten, text_width


@pytest.mark.parametrize(
    ("sign", "bold", "width"),
    [("0", False, 636), ("0", True, 696), ("+", False, 838), ("Щ", False, 1094), ("倉", False, 1000)],
)
def test_a_sign_gets_its_width_in_dejavu_sans(sign, bold, width):
    assert text_width(sign, 1000, bold=bold) == pytest.approx(width, abs=1)


@pytest.mark.parametrize(("sign", "width"), [("J", 500), ("C", 722), ("P", 667), ("_", 556), ("?", 556)])
def test_a_sign_that_is_wider_in_helvetica_has_room_too(sign, width):
    assert text_width(sign, 1000) >= width


def test_bold_text_is_shortened_sooner():
    room = text_width("0123456789")
    assert shorten("0123456789", room) == "0123456789"
    assert shorten("0123456789", room, bold=True) == "012…789"
