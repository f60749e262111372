"""Decides who may speak to the service: the checks of host, origin and token."""

from __future__ import annotations

import hashlib
import ipaddress
import re
import secrets
from urllib.parse import unquote, urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from milkrun_core.service.config import Config, Refused
from milkrun_core.service.log import log
from milkrun_core.service.web import is_vroom, refusal

COOKIE = "milkrun"
OPEN_PATHS = ("/board/static/", "/board/driver/")
"""These need no token: the first holds no data, and the second is guarded by each link's own secret."""
_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-proto", "x-real-ip")
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "POST",
    "Access-Control-Allow-Headers": "Authorization, Content-Encoding, Content-Type",
}


def is_local(host: str | None) -> bool:
    """Whether a name or an address can only mean this machine."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


class Guard:
    """ASGI middleware that refuses what fails a check, and tells browsers what a page may load."""

    def __init__(self, app: ASGIApp, config: Config) -> None:
        self._app, self._config = app, config
        self._cookie = hashlib.sha256(f"cookie {config.token}".encode()).hexdigest()
        images = f"'self' data: {_tile_hosts(config.tiles)}" if config.tiles else "'self' data:"
        self._headers = {
            "Content-Security-Policy": f"default-src 'self'; img-src {images}; frame-ancestors 'none'",
            "Referrer-Policy": "strict-origin",
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "no-cache",
            "Service-Worker-Allowed": "../../driver/",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = Request(scope)

        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._mark(request, MutableHeaders(scope=message))
            await send(message)

        try:
            handler = self._check(request) or self._app
        except Refused as error:
            handler = refusal(request, error)
        return await handler(scope, receive, send_marked)

    def _mark(self, request: Request, headers: MutableHeaders) -> None:
        headers.update(self._headers)
        if self._invited(request):
            headers["Access-Control-Allow-Origin"] = request.headers["origin"]
        if "location" in headers:
            # A path alone stays right behind a proxy, whatever its scheme, name and port.
            target = urlsplit(headers["location"])._replace(scheme="", netloc="")
            headers["Location"] = _prefix(request) + target.geturl()

    def _invited(self, request: Request) -> bool:
        """Whether this is a VROOM request from the pages of a site that may send them."""
        return is_vroom(request) and request.headers.get("origin") in self._config.vroom_origins

    def _check(self, request: Request) -> Response | None:
        """Refuse the request, or give the guard's own answer, or with None let it pass."""
        if not self._invited(request):
            _check_origin(request)
        elif request.method == "OPTIONS":
            return Response(status_code=204, headers=_PREFLIGHT)
        name, path = _host_name(request), request.scope["path"]
        if name in self._config.vroom_hosts and (is_vroom(request) or path == "/health"):
            return None
        if self._config.token is not None:
            return self._check_token(request, self._config.token)
        # Another site can point its own name at 127.0.0.1. With a token, that gains it nothing.
        if not is_local(name):
            remedy = "Start it with a token for other names, or with --vroom-host for VROOM's clients"
            raise Refused(403, "this service answers only as localhost", remedy)
        if any(header in request.headers for header in _PROXY_HEADERS):
            log.warning("A proxy passes requests on, and there is no token. Whoever reaches it gets in.")
        return None

    def _check_token(self, request: Request, token: str) -> Response | None:
        """Refuse a request without the token. A browser that brings it in the address gets a cookie."""
        path = request.scope["path"]
        if path == "/health" or path.startswith(OPEN_PATHS):
            return None
        if _in_address(request, token):
            if request.method != "GET" or path != "/":
                return None
            response = RedirectResponse("/", 303)
            secure, under = request.scope["scheme"] == "https", _prefix(request) + "/"
            response.set_cookie(COOKIE, self._cookie, 30 * 86400, path=under, httponly=True, secure=secure)
            return response
        authorization = request.headers.get("authorization", "")
        scheme, _, bearer = authorization.partition(" ")
        if _same(authorization, token) or (scheme.lower() == "bearer" and _same(bearer, token)):
            return None
        if _same(request.cookies.get(COOKIE, ""), self._cookie):
            return None
        remedy = "Send it as `Authorization: Bearer TOKEN`, or open /?token=TOKEN in a browser"
        raise Refused(401, "this service needs its token", remedy)


def _host_name(request: Request) -> str:
    host = request.headers.get("host", "").lower()
    return host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]


def _prefix(request: Request) -> str:
    """The path under which a proxy offers the service. It can never name another host."""
    prefix = request.headers.get("x-forwarded-prefix", "").rstrip("/")
    return prefix if re.fullmatch(r"(/[\w.~%-]+)*", prefix, re.ASCII) else ""


def _check_origin(request: Request) -> None:
    host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
    site = request.headers.get("sec-fetch-site")
    followed_link = request.method == "GET" and request.headers.get("sec-fetch-mode") == "navigate"
    other_origin = origin and origin.lower().partition("://")[2] != host
    if other_origin or (site in ("cross-site", "same-site") and not followed_link):
        remedy = "Start it with --vroom-origin to allow one" if is_vroom(request) else ""
        if site == "same-origin":
            remedy = "If this is its own page, have the proxy pass on the Host header with its port"
        raise Refused(403, "pages of other sites may not use this service", remedy)


def _in_address(request: Request, token: str) -> bool:
    """Whether the query holds the token, either encoded or pasted as it is, with its + and & and %."""
    pasted = request.scope["query_string"].decode("latin-1").partition("token=")[2]
    readings = (request.query_params.get("token", ""), pasted.partition("&")[0], pasted)
    return any(_same(one, token) or _same(unquote(one), token) for one in readings)


def _tile_hosts(tiles: str) -> str:
    """The tiles' servers as a content security policy names them. There, * stands for whole first labels."""
    url = urlsplit(tiles)
    host = url.netloc.rpartition("@")[2]
    return f"{url.scheme}://{re.sub(r'^.*[{]s[}][^.:]*', '*', host)}"


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())
