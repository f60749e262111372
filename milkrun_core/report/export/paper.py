"""Writes the tables and charts of a report as files that a paper can include."""

from __future__ import annotations

import re
from collections import Counter
from os import PathLike
from pathlib import Path

from milkrun_core.files.write import write_bytes
from milkrun_core.report.html.write import Result, page_of, saved_charts
from milkrun_core.report.pages.draw.lettering import printable
from milkrun_core.report.pages.draw.plot import Plotted
from milkrun_core.report.tables import ResultTable

LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"},
}


def write_paper(result: Result, folder: str | PathLike[str]) -> list[Path]:
    """Write each table of the result's report as LaTeX and Markdown, and each chart as SVG.

    Charts with two numeric axes are written as PDF too. Return the paths of the files.
    """
    page = page_of(result)
    paths = saved_charts(page, folder)
    files = {f"{it.name}.pdf": it.svg.saved("pdf") for it in page.charts() if isinstance(it.svg, Plotted)}
    seen = Counter[str]()
    for table in page.tables():
        seen[name := table.name.replace("_", "-") or "other"] += 1
        name += f"-{seen[name]}" * (seen[name] > 1)
        files |= {f"{name}.tex": latex(table, name).encode(), f"{name}.md": markdown(table).encode()}
    for name, content in files.items():
        write_bytes(Path(folder, name), content)
    return [*paths, *(Path(folder, name) for name in files)]


def _texts(table: ResultTable) -> tuple[list[list[str]], list[bool]]:
    """Return the header and the rows as texts, and whether each column holds figures."""
    rows = [
        [cell if isinstance(cell, str) else cell[0] for cell in row] for row in (table.headers, *table.rows)
    ]
    figures = [any(not isinstance(row[n], str) for row in table.rows) for n in range(len(table.headers))]
    return [[" ".join(printable(cell).split()) for cell in row] for row in rows], figures


def latex(table: ResultTable, name: str) -> str:
    """Return a floating table. It needs the packages booktabs and adjustbox, which fits it to the page."""
    (header, *rows), figures = _texts(table)
    escapes = str.maketrans(LATEX)

    def line(cells: list[str]) -> str:
        return (
            " & ".join(re.sub(r"(?<!\S)-(?=\d)", "$-$", cell.translate(escapes)) for cell in cells) + r" \\"
        )

    lines = [
        r"% \usepackage{booktabs,adjustbox}",
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{table.caption.translate(escapes)}}}\label{{tab:{name}}}",
        r"\begin{adjustbox}{max width=\linewidth}",
        rf"\begin{{tabular}}{{{''.join('r' if figure else 'l' for figure in figures)}}}",
        *(r"\toprule", line(header), r"\midrule", *map(line, rows), r"\bottomrule"),
        *(r"\end{tabular}", r"\end{adjustbox}", r"\end{table}"),
    ]
    return "\n".join(lines) + "\n"


def markdown(table: ResultTable) -> str:
    """Return a table in GitHub's Markdown, with its caption below it."""
    rows, figures = _texts(table)
    rows = [[re.sub(r"[\\|*_`<>\[\]$&~]", r"\\\g<0>", cell) for cell in row] for row in rows]
    rows.insert(1, ["---:" if figure else "---" for figure in figures])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows) + f"\n{table.caption}\n" * bool(table.caption)
