"""What a release has made public stays, and nothing becomes public by accident."""

from tests.release.surface import pinned, surface


def test_nothing_released_is_removed_or_changed():
    assert sorted(pinned() - surface()) == []


def test_every_addition_is_pinned_on_purpose():
    assert sorted(surface() - pinned()) == [], "run: python -m tests.release.surface"
