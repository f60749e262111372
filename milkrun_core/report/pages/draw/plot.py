"""Charts with two numeric axes, by Matplotlib, at the size of a journal's column."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from markupsafe import Markup, escape

from milkrun_core.report.pages.draw.lettering import FONTS, WIDEST, printable, shorten, text_width
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.svg import INK, MUTED, RULE

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes = Any  # Matplotlib is slow to import, so the charts take the name from here.

WIDTH = 400
UNDATED = {"svg": ("Creator", "Date", "Format", "Type"), "pdf": ("CreationDate",)}
"""The metadata to leave out, so that one result always gives the same file."""
MARKERS = "osD^v"
STYLE: Any = {
    "axes.axisbelow": True,
    "axes.edgecolor": MUTED,
    "axes.formatter.limits": (-4, 8),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 12,
    "axes.titleweight": "bold",
    "font.family": WIDEST,
    "font.size": 11.5,
    "grid.color": RULE,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "text.color": INK,
    "text.parse_math": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
}


def styled(pen: Pen) -> dict[str, Any]:
    """Return the arguments of `Axes.plot` for a pen. Markers are hollow, so that equal series all show."""
    return {
        "color": pen.colour,
        "linestyle": (0, pen.dashes) if pen.dashes else "-",
        "linewidth": 1.4,
        "marker": MARKERS[pen.index % len(MARKERS)],
        "markerfacecolor": "none",
        "markersize": 6,
    }


def percent_ticks(axes: Axes) -> None:
    """Keep the ticks across between 0 and 100, though the margins reach further."""
    axes.locator_params(nbins=5)
    low, high = axes.get_xlim()
    axes.set_xticks([tick for tick in axes.get_xticks() if max(0, low) <= tick <= min(high, 100 + 1e-9)])


class Plotted(Markup):
    """The SVG text of a chart that Matplotlib drew, which can be drawn again elsewhere."""

    saved: Callable[[str], bytes]
    """Returns the chart as a file of the given format."""
    onto: Callable[[Axes], None]
    """Draws the chart on the caller's own axes."""


def plot(title: str, draw: Callable[[Axes], None], legend: Sequence[str] = (), height: float = 250) -> Markup:
    """Return an SVG document of what `draw` puts on the axes. The n-th name in `legend` has the n-th pen."""
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    names = [shorten(name, WIDTH - 60) for name in legend]
    columns = max(1, min(3, int(WIDTH // (max(map(text_width, names), default=0) + 58))))
    height += 18 * -(-len(names) // columns)
    handles = [Line2D([], [], **styled(Pen(n))) for n in range(len(names))]

    def saved(form: str) -> bytes:
        with style.context(["default", {**STYLE, "svg.hashsalt": ascii(title)}]), warnings.catch_warnings():
            # The text stays text, so the reader's fonts draw what Matplotlib's lack.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            figure = Figure(figsize=(WIDTH / 72, height / 72), layout="constrained")
            draw(figure.add_subplot())
            figure.suptitle(shorten(title, WIDTH - 16, bold=True), x=0.01, ha="left", size=12, weight="bold")
            if names:
                figure.legend(handles, names, loc="outside lower center", ncols=columns, columnspacing=1.2)
            file = io.BytesIO()
            figure.savefig(file, format=form, metadata=dict.fromkeys(UNDATED[form]))
        return file.getvalue()

    def onto(axes: Axes) -> None:
        draw(axes)
        axes.set_title(printable(title), parse_math=False)
        if names:
            axes.legend(handles, [name.replace("$", r"\$") for name in names])

    chart = Plotted(_embeddable(saved("svg").decode(), title))
    chart.saved, chart.onto = saved, onto
    return chart


def _embeddable(document: str, title: str) -> Markup:
    """Switch to the reader's font, and drop the prologue, style and ids that every figure would repeat."""
    body = re.sub(r"<style.*?</style>", "", document[document.index("<svg") + 4 :], count=1, flags=re.DOTALL)
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    body = re.sub(f"""(<text [^>]*font-family: )'{WIDEST}'""", rf"\1{FONTS}", body)
    return Markup(f'<svg role="img" aria-label="{escape(printable(title))}" stroke-linejoin="round"{body}')
