"""The entry point: finds the subcommand, and turns errors into messages and exit statuses."""

from __future__ import annotations

import io
import sys
from dataclasses import replace
from importlib import import_module
from typing import Any, cast

import click
from click.shell_completion import CompletionItem

from milkrun_core.model.errors import InputError, PluginError

# The summaries live here so that `--help` and completion import no subcommand.
SECTIONS = {
    "Start": {
        "init": "Write sample files, or an instance for your own sheet.",
        "serve": "Open the dispatch board, and serve the HTTP API.",
        "backup": "Copy the service's database, also while it runs.",
        "learn": "Learn travel and service times from a log.",
        "compile": "Compile the solvers now, for a server or an image.",
    },
    "Plan and reroute": {
        "plan": "Plan one cycle, also from a VROOM or benchmark file.",
        "week": "Choose each customer's days, and plan every day.",
        "run": "Plan, then decide every event in the file.",
        "replan": "Decide further events on a saved mission.",
        "undo": "Take back the last decision of a mission.",
        "offer": "List the windows that a customer could be promised.",
        "check": "Judge routes or a mission, and name each violation.",
        "export": "Write drivers' sheets, promised times and maps.",
        "report": "Draw a mission or a comparison as an HTML page.",
    },
    "Study": {
        "growth": "Show how each arithmetic's schedule widens by cycle.",
        "simulate": "Replay a plan on many random days.",
        "size": "Find buffers, the shortest period and smallest fleet.",
        "compare": "Compare solvers, arithmetics and settings, with tests.",
        "generate": "Make a seeded random instance.",
    },
    "Extend": {
        "plugins": "List the installed plugins.",
        "new-plugin": "Start your own solver, rule, arithmetic, event or format.",
        "schema": "Print the JSON Schema of a kind of file.",
    },
}
PACKAGES = dict(zip(SECTIONS, ("start", "rounds", "study", "extend"), strict=True))
COMMANDS = {name: summary for section in SECTIONS.values() for name, summary in section.items()}


class Milkrun(click.Group):
    """A group that imports a subcommand's module only to run it."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        [package] = (PACKAGES[title] for title, section in SECTIONS.items() if cmd_name in section)
        module = import_module(f"milkrun_core.cli.{package}.{cmd_name.replace('-', '_')}")
        return cast(click.Command, module.command)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            from difflib import get_close_matches

            for meant in get_close_matches(args[0], COMMANDS, n=1):
                ctx.fail(f"No such command {args[0]!r}. Did you mean {meant!r}?")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, section in SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(f"{name:10}", summary) for name, summary in section.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        names = [
            CompletionItem(name, help=text) for name, text in COMMANDS.items() if name.startswith(incomplete)
        ]
        return names + click.Command.shell_complete(self, ctx, incomplete)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, PluginError) as error:
            words = str(self._with_flags(ctx, error) if isinstance(error, InputError) else error)
            text = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in words)
            click.echo(f"Error: {text}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 3)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)

    def _with_flags(self, ctx: click.Context, error: InputError) -> InputError:
        """The API names a bad argument; here it was typed as a flag."""
        command = self.get_command(ctx, ctx.invoked_subcommand or "")
        flags = {param.name: param.opts[0] for param in command.params} if command else {}
        return InputError(
            fault if fault.file else replace(fault, place=flags.get(fault.place, fault.place))
            for fault in error.faults
        )


@click.group(
    cls=Milkrun,
    name="milkrun",
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="""\b
Exit status: 0 all served; 1 someone unserved or late, or a failed check;
2 bad input; 3 a plugin failed.

\b
Completion: eval "$(_MILKRUN_COMPLETE=bash_source milkrun)", or zsh_source.""",
)
@click.version_option(package_name="milkrun", message="milkrun %(version)s")
def cli() -> None:
    """Plan repeating delivery rounds under uncertain travel times, and reroute them on the road.

    \b
    Examples; `milkrun COMMAND --help` says more:
      milkrun init && milkrun run paper.yaml    The samples, and the paper's day
      milkrun serve --sample                    A dispatcher's day in a browser
      milkrun init --from orders.csv            Your own sheet of orders
      milkrun run inbound.yaml                  Pickups, trips, breaks and costs
      milkrun plan day.yaml --on-time 0.95      The cheapest plan for that rate
      milkrun compare compare.yaml --paper tex  A study's tables and figures
    """


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="milkrun")
