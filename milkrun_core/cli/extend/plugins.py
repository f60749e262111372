"""`milkrun plugins`."""

from itertools import groupby

import click
from rich.text import Text

from milkrun_core.cli import options
from milkrun_core.cli.stdout import print_json
from milkrun_core.plugin import Feature, RoundFeature
from milkrun_core.plugin.registry.listing import Listed, Listing, plugins
from milkrun_core.report.terminal import console, count, table, text


@click.command("plugins")
@options.as_json
def command(as_json: bool) -> None:
    """List the installed solvers, arithmetics, disturbances, formats and rules, and any that failed to load.

    \b
    Example:
      milkrun plugins --json
    """
    listing = plugins()
    if as_json:
        print_json(listing.to_json())
    else:
        _show(listing)


def _show(listing: Listing) -> None:
    screen = console()
    failed = f"{len(listing.failures)} failed to load" if listing.failures else "none failed to load"
    screen.print(text(f"{count(len(listing.plugins), 'plugin')} for API {listing.api}; {failed}.", "bold"))
    for kind, group in groupby(listing.plugins, key=lambda plugin: plugin.kind):
        rows = [(text(p.name, "bold"), f"{p.owner} {p.version}", _about(p)) for p in group]
        grid = table([kind.capitalize(), "Owner", "What it is"], rows)
        grid.columns[0].no_wrap = True
        screen.print()
        screen.print(grid)
    for failure in listing.failures:
        screen.print()
        screen.print(text(failure, "red"), soft_wrap=True)


def _about(plugin: Listed) -> Text:
    lines = [text(plugin.description)] if plugin.description else []
    if plugin.kind == "solver":
        lines.append(text(f"Features: {_features(plugin.features)}", "dim"))
    if plugin.options:
        label = "Options" if plugin.kind == "solver" else "Keys"
        lines.append(text(f"{label}: {', '.join(plugin.options)}", "dim"))
    if plugin.missing:
        lines.append(text(f"Missing: {plugin.missing}", "yellow"))
    return Text("\n").join(lines)


def _features(supported: tuple[str, ...]) -> str:
    lacking = [feature.value for feature in (*Feature, *RoundFeature) if feature not in supported]
    if not lacking:
        return "all"
    if len(lacking) < len(supported):
        return f"all but {', '.join(lacking)}"
    return ", ".join(supported) or "none"
