"""Reports and charts as files."""

import re
from xml.etree import ElementTree

import pytest

from milkrun_core.model.errors import InputError
from milkrun_core.report.html import write_charts, write_report


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("troubled", {"map", "schedule", "overview", "decision-1-schedule", "decision-1-map"}),
        ("growth", {"ribbons-1", "widths"}),
        ("simulation", {"arrivals"}),
        ("sizing", {"prices"}),
        ("comparison", {"gaps", "gap-over-time", "cost-1", "cost-2"}),
    ],
)
def test_every_chart_is_a_well_formed_file_that_needs_no_style_sheet(result, tmp_path, name, expected):
    paths = write_charts(result(name), tmp_path / "new" / "charts")
    assert expected <= {path.stem for path in paths}
    for path in paths:
        root = ElementTree.parse(path).getroot()
        assert root.get("viewBox")
        assert not root.findall(".//*[@class]")


def test_charts_on_one_page_share_no_id(report):
    ids = re.findall(r' id="([^"]*)"', report("comparison").read_text(encoding="utf-8"))
    assert len(ids) == len(set(ids)) > 4


def test_the_same_result_gives_the_same_bytes(result, report, tmp_path):
    write_report(result("growth"), tmp_path / "again.html")
    assert (tmp_path / "again.html").read_bytes() == report("growth").read_bytes()


def test_a_place_that_cannot_be_written_is_bad_input(result, tmp_path):
    (tmp_path / "file").write_text("kept")
    with pytest.raises(InputError, match="no folder"):
        write_report(result("no-customers"), tmp_path / "missing" / "report.html")
    with pytest.raises(InputError, match="folder cannot be made"):
        write_charts(result("no-customers"), tmp_path / "file")


def test_an_instance_has_no_report(result, tmp_path):
    with pytest.raises(TypeError, match="no report for 'Instance'"):
        write_report(result("paper").instance, tmp_path / "report.html")
