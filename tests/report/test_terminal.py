"""Tables on a terminal of 80 columns."""

import io

from rich.console import Console

from milkrun_core import InputError
from milkrun_core.report.terminal import table, text

HEADERS = ["Solver", "Gap %", "SD", "Scored", "Failed", "Served", "Proofs", "Mean s", "Max s", "MB"]
FIGURES = ["5.57", "4.09", "168/168", "0", "100%", "0", "1.96", "1.98", "1321"]


def body(name):
    out = io.StringIO()
    Console(file=out, width=80).print(table(HEADERS, [[name, *FIGURES]], right=range(1, 10)))
    return out.getvalue().splitlines()[2:]


def test_a_table_slightly_too_wide_closes_up_and_keeps_each_name_whole():
    assert [line.split() for line in body("ortools-routing")] == [["ortools-routing", *FIGURES]]


def test_a_table_that_fits_keeps_two_spaces_between_columns():
    assert body("pyvrp-1")[0].startswith("pyvrp-1   5.57  4.09  168/168")


def test_a_table_far_too_wide_folds_and_loses_nothing():
    assert "".join(line.split()[0] for line in body("x" * 60)) == "x" * 60


def test_no_character_of_a_name_starts_a_line_or_reaches_the_terminal_raw():
    assert text("Monday\nAll 9\r\tserved\x85\x1c\u2028\x1b[2J").plain == "Monday All 9  served   \\x1b[2J"
    assert text("".join(map(chr, range(0xA0)))).plain.isprintable()
    assert str(InputError("van\nAll served")) == "van All served"
