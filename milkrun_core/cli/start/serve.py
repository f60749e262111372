"""`milkrun serve`."""

from __future__ import annotations

import re
import webbrowser
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from threading import Thread
from typing import Any
from urllib.parse import urlencode, urlsplit

import click

from milkrun_core.cli import options
from milkrun_core.model.clock import known_zone
from milkrun_core.model.errors import InputError


def _address(_ctx: click.Context, _param: click.Parameter, url: str | None) -> str | None:
    with suppress(ValueError):
        if url is None or (
            urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname and url.isascii()
        ):
            return url
    raise click.BadParameter("give an address that starts with http:// or https://")


def _zone(_ctx: click.Context, _param: click.Parameter, name: str | None) -> str | None:
    try:
        return name and known_zone(name)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


def _hosts(_ctx: click.Context, _param: click.Parameter, names: tuple[str, ...]) -> tuple[str, ...]:
    found = []
    for name in names:
        match = re.fullmatch(r"(?:([\w.-]+)|\[([\da-f:]+)\])(?::\d+)?", name.lower(), re.ASCII)
        if not match:
            raise click.BadParameter(f"{name!r} is not a host name: give one such as vroom")
        found.append(match[1] or match[2])
    return tuple(found)


def _origins(_ctx: click.Context, _param: click.Parameter, urls: tuple[str, ...]) -> tuple[str, ...]:
    """Each site as a browser names it, which is without its scheme's usual port."""
    found = []
    for url in urls:
        match = re.fullmatch(r"((https?)://[\w.:\[\]-]+)/?", url.lower(), re.ASCII)
        if not match:
            raise click.BadParameter(f"{url!r} is not one site: give one such as https://maps.example")
        found.append(match[1].removesuffix({"http": ":80", "https": ":443"}[match[2]]))
    return tuple(found)


def _paths(_ctx: click.Context, _param: click.Parameter, paths: tuple[str, ...]) -> tuple[str, ...]:
    for path in paths:
        if not re.fullmatch(r"(/[\w-][\w.-]*)+/?", path, re.ASCII):
            raise click.BadParameter(f"{path!r} is not a path: give one such as /solve")
        if path.split("/")[1] in ("board", "missions", "health"):
            raise click.BadParameter(f"{path!r} is among the service's own paths: give another")
    return tuple(path.rstrip("/") for path in paths)


def _servers(
    ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]
) -> tuple[tuple[str, str], ...]:
    found = []
    for pair in pairs:
        profile, _, url = pair.partition("=")
        if not re.fullmatch(r"[\w.-]+", profile):
            raise click.BadParameter(f"{pair!r} names no profile: write it like bike=http://localhost:5001")
        _address(ctx, param, url)
        found.append((profile, url))
    return tuple(found)


@click.command("serve")
@click.argument("file", type=options.PATH, required=False)
@click.option("--sample", is_flag=True, help="Open the board in a browser, on the sample bakery's morning.")
@click.option(
    "--data",
    type=options.PATH,
    default=options.SERVICE_FOLDER,
    metavar="DIR",
    show_default=True,
    help="Keep missions here.",
)
@click.option("--host", default="127.0.0.1", show_default=True, help="Any other address needs a token.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=3000, show_default=True, help="0 takes a free one."
)
@click.option("--token", envvar="MILKRUN_TOKEN", show_envvar=True, help="The secret that clients must send.")
@click.option(
    "--vroom-host",
    "vroom_hosts",
    metavar="NAME",
    multiple=True,
    callback=_hosts,
    help="Answer VROOM requests to this host name without the token.",
)
@click.option(
    "--vroom-origin",
    "vroom_origins",
    metavar="URL",
    multiple=True,
    callback=_origins,
    help="Let this site's pages send VROOM requests.",
)
@click.option(
    "--vroom-path",
    "vroom_paths",
    metavar="PATH",
    multiple=True,
    callback=_paths,
    help="Take VROOM requests at this path too.",
)
@click.option(
    "--osrm", metavar="URL", callback=_address, help="Your OSRM server, for the map and VROOM's cars."
)
@click.option(
    "--osrm-for",
    metavar="PROFILE=URL",
    multiple=True,
    callback=_servers,
    help="The OSRM server for VROOM's vehicles of another profile.",
)
@click.option(
    "--max-snap",
    type=click.IntRange(1, 40_000_000),
    default=35_000,
    metavar="METRES",
    show_default=True,
    help="How far a point of a VROOM request may lie from a road.",
)
@click.option("--roads-only", is_flag=True, help="Refuse a VROOM request that would get estimated times.")
@click.option("--tiles", metavar="URL", callback=_address, help="Street tiles: https://HOST/{z}/{x}/{y}.png")
@click.option("--tiles-credit", metavar="TEXT", default="", help="The credit that the tiles' owner asks for.")
@click.option("--currency", metavar="SIGN", default="", help="What the board writes before sums of money.")
@click.option("--timezone", metavar="ZONE", callback=_zone, help="The firm's, such as Europe/Amsterdam.")
@options.search
@options.strict
def command(file: Path | None, sample: bool, host: str, port: int, **given: Any) -> None:
    """Serve the dispatch board, the drivers' pages and the HTTP API.

    FILE is an instance to plan, or a mission to go on with. The file itself is never changed.

    \b
    Examples:
      milkrun serve --sample
      milkrun serve day.yaml --data dispatch --port 8000
    """
    from milkrun_core.cli.output import tell_reading
    from milkrun_core.service.config import Config
    from milkrun_core.service.launch import cautions, check_address, listen, open_file, serve
    from milkrun_core.service.state import Service

    if sample and file:
        raise InputError("give a FILE or --sample, not both")
    check_address(host, given["token"])
    keys = "solver", "time_limit", "iterations", "seed", "threads"
    search: Any = {key: value for key in keys if (value := given.pop(key)) is not None}
    strict = given.pop("strict")
    with listen(host, port) as listener:
        service = Service(Config(**given, search=search))
        file = Path(str(files("milkrun_core.samples") / "day.yaml")) if sample else file
        key = open_file(service, file, held=sample, strict=strict) if file else None
        if key:
            tell_reading(service.open(key).latest.live.mission)
        day = f"#{key}" if key else ""
        name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
        url = f"http://{name}:{listener.getsockname()[1]}/"
        click.echo(f"The board is at {url}{'?token=TOKEN' if given['token'] else ''}{day}")
        click.echo(f"Missions are kept in {given['data']}. Press Ctrl-C to stop.")
        for caution in cautions(service.config):
            click.echo(f"Warning: {caution}", err=True)
        if sample:
            query = f"?{urlencode({'token': given['token']})}" if given["token"] else ""
            Thread(target=webbrowser.open, args=[url + query + day], daemon=True).start()
        with suppress(KeyboardInterrupt):
            serve(service, listener)
