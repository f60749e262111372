"""A result has one outline, which the terminal prints and the report draws."""

import html
import re

import pytest

from milkrun_core import growth, simulate, size, write_report
from milkrun_core.report.pages.growth import growth_page
from milkrun_core.report.pages.outline import Note, OnlyDrawn, Page, Section
from milkrun_core.report.pages.simulation import simulation_page
from milkrun_core.report.pages.sizing import sizing_page
from milkrun_core.report.printed import print_page
from milkrun_core.report.tables import ResultTable


@pytest.mark.parametrize(
    ("study", "arguments", "outline"),
    [
        (growth, {"cycles": 2, "arithmetics": ["ofn"]}, growth_page),
        (simulate, {"days": 100}, simulation_page),
        (size, {"days": 100, "alphas": [0], "solver": "greedy"}, sizing_page),
    ],
)
def test_the_terminal_and_the_report_give_the_same_answer_and_tables(
    paper, tmp_path, capsys, monkeypatch, study, arguments, outline
):
    monkeypatch.setenv("COLUMNS", "400")
    result = study(paper, **arguments)
    page = outline(result)
    print_page(page, full=True)
    write_report(result, tmp_path / "page.html")
    printed = capsys.readouterr().out
    drawn = html.unescape(re.sub("<[^>]*>", " ", (tmp_path / "page.html").read_text(encoding="utf-8")))
    rows = [row for table in page.tables() for row in table.rows]
    assert len(rows) > 10
    for text in printed, drawn:
        words = " ".join(text.split())
        assert page.answer in words
        for row in rows:
            cells = " ".join(cell if isinstance(cell, str) else cell[0] for cell in row)
            assert " ".join(cells.split()) in words


def test_a_terminal_makes_no_drawing_and_prints_no_heading_over_nothing(capsys):
    made = []

    def make():
        made.append(True)
        return [Note("a chart")]

    sections = [Section("Picture", [OnlyDrawn(make)]), Section("Either", [OnlyDrawn(make, [Note("words")])])]
    page = Page("Kind", "name", "The answer.", [], sections)
    print_page(page)
    assert (capsys.readouterr().out, made) == ("name: The answer.\n\nEither\nwords\n", [])
    assert [section.blocks for section in page.drawn().sections] == [[Note("a chart")]] * 2


def test_a_split_table_is_printed_once_for_each_value_without_its_wide_columns(capsys):
    rows = [["x", "first", "long"], ["y", "second", "long"], ["x", "third", "long"]]
    table = ResultTable(["Variant", "Name", "Remark"], rows, wide=["Remark"], split_by="Variant")
    print_page(Page("Kind", "name", "", [], [Section("Table", [table])]))
    words = " ".join(re.findall(r"\w+", capsys.readouterr().out))
    assert words == "name Table With x Name first third With y Name second"
