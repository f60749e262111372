"""Closes the connections of clients that have fallen silent, which uvicorn would hold for ever."""

from __future__ import annotations

import asyncio
import sys

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from milkrun_core.service.log import log

SILENT_SECONDS = 55
CHECK_SECONDS = 5
MOST_CONNECTIONS = 10_000


def room() -> int:
    """How many connections to hold. Half of the open files stay free for the database and the pages."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    files, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    return MOST_CONNECTIONS if files == resource.RLIM_INFINITY else min(files // 2, MOST_CONNECTIONS)


class Connection(H11Protocol):
    """A connection that ends once its client has neither sent nor read for a minute.

    The time that the service takes to work out an answer does not count.
    """

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._heard, self._unsent = self.loop.time(), 0
        self._timer = self.loop.call_later(CHECK_SECONDS, self._check)
        if len(self.connections) > room():
            log.warning("There is room for %s connections, so the longest silent are being closed.", room())
            silent = (one for one in self.connections if isinstance(one, Connection) and one._waits())
            min(silent, key=lambda one: one._heard, default=self).transport.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._heard = self.loop.time()
        super().data_received(data)

    def shutdown(self) -> None:
        """Only a request that has arrived whole is still answered."""
        if self.conn.their_state is h11.SEND_BODY:
            self.transport.abort()
        else:
            super().shutdown()

    def _waits(self) -> bool:
        """Whether it is the client's turn: to send a request or the rest of one, or to read an answer."""
        if self.transport.get_write_buffer_size():
            return True
        sending = self.conn.their_state in (h11.IDLE, h11.SEND_BODY)
        return sending and not self.flow.read_paused and not self.transport.is_closing()

    def _check(self) -> None:
        unsent = self.transport.get_write_buffer_size()
        if unsent != self._unsent or not self._waits():
            self._heard, self._unsent = self.loop.time(), unsent
        if self.loop.time() - self._heard >= SILENT_SECONDS:
            self.transport.abort()
        else:
            self._timer = self.loop.call_later(CHECK_SECONDS, self._check)
