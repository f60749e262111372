"""How an instance refers to an OSRM server."""

from __future__ import annotations

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from milkrun_core.files.osrm.table import MAX_SNAP
from milkrun_core.model.errors import shown
from milkrun_core.model.values import FileModel, Positive


class Server(FileModel):
    """Your own OSRM server.

    `timeout` is in seconds, for each request. `max_snap` is how many metres a point may lie from a road.
    """

    url: str
    timeout: Annotated[Positive, Field(le=3600)] = 15
    max_snap: Positive = MAX_SNAP

    @field_validator("url")
    @classmethod
    def _web_address(cls, url: str) -> str:
        try:
            address = urlsplit(url)
            sound = address.scheme in ("http", "https") and address.hostname and address.port != 0
        except ValueError:
            sound = False
        if "@" in url.partition("?")[0]:
            raise ValueError("a user name or password is not supported: give the address alone")
        if not sound or not url.isascii() or not url.isprintable() or " " in url:
            remedy = "give one such as http://localhost:5000"
            raise ValueError(f"{shown(url)} is not a server's address: {remedy}")
        return url

    @property
    def name(self) -> str:
        """The address without its query, which may hold a key."""
        return self.url.partition("?")[0]
