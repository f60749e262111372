"""Reports as one HTML page that opens offline, and their charts as SVG files."""

from milkrun_core.report.html.write import write_charts, write_report

__all__ = ["write_charts", "write_report"]
