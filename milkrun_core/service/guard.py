"""Decides who may speak to the service: the checks of host, origin and token."""

from __future__ import annotations

import hashlib
import ipaddress
import secrets
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from milkrun_core.service.config import Config, Refused
from milkrun_core.service.web import refusal

COOKIE = "milkrun"
OPEN_PATHS = ("/board/static/", "/board/driver/")
"""These need no token: the first holds no data, and the second is guarded by each link's own secret."""


def is_local(host: str | None) -> bool:
    """Whether a name or an address can only mean this machine."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


class Guard:
    """ASGI middleware that refuses what fails a check, and tells browsers what a page may load."""

    def __init__(self, app: ASGIApp, config: Config) -> None:
        self._app, self._token = app, config.token
        self._cookie = hashlib.sha256(f"cookie {config.token}".encode()).hexdigest()
        tiles = urlsplit((config.tiles or "").replace("{s}", "*"))
        images = f"'self' data: {tiles.scheme}://{tiles.netloc}" if tiles.netloc else "'self' data:"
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

        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        request = Request(scope)
        try:
            self._check_site(request)
            handler = self._check_token(request) or self._app
        except Refused as error:
            handler = refusal(request, error)
        return await handler(scope, receive, send_marked)

    def _check_site(self, request: Request) -> None:
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        # Another site can point its own name at 127.0.0.1. With a token, that gains it nothing.
        if self._token is None and not is_local(name):
            raise Refused(
                403, "this service answers only as localhost", "Start it with a token for other names"
            )
        foreign = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        followed_link = request.method == "GET" and request.headers.get("sec-fetch-mode") == "navigate"
        if (origin and origin.lower().partition("://")[2] != host) or (foreign and not followed_link):
            raise Refused(403, "pages of other sites may not use this service")

    def _check_token(self, request: Request) -> Response | None:
        """Refuse a request without the token. A browser that brings it in the address gets a cookie."""
        path = request.scope["path"]
        if self._token is None or path == "/health" or path.startswith(OPEN_PATHS):
            return None
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        if _same(request.query_params.get("token", ""), self._token):
            if request.method != "GET" or path != "/":
                return None
            response = RedirectResponse("/", 303)
            secure = request.scope["scheme"] == "https"
            response.set_cookie(COOKIE, self._cookie, 30 * 86400, httponly=True, secure=secure)
            return response
        if scheme.lower() == "bearer" and _same(bearer, self._token):
            return None
        if _same(request.cookies.get(COOKIE, ""), self._cookie):
            return None
        remedy = "Send it as `Authorization: Bearer TOKEN`, or open /?token=TOKEN in a browser"
        raise Refused(401, "this service needs its token", remedy)


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())
