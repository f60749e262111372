"""Puts the routes, the guard and the static files together as one ASGI application."""

from __future__ import annotations

import asyncio
import gc
import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import Any

from anyio.to_thread import current_default_thread_limiter
from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.staticfiles import StaticFiles

from milkrun_core.model.errors import MilkrunError
from milkrun_core.service.api import missions, vroom
from milkrun_core.service.api.openapi import given_schemas
from milkrun_core.service.board import drafts, drivers, routes
from milkrun_core.service.guard import Guard
from milkrun_core.service.state import Service
from milkrun_core.service.web import refusal

THREADS = 1000
"""Each request that waits for its turn at a mission holds a thread, and must not starve the others."""
SWEEP_SECONDS = 5
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
"""Python would ask the machine, and some have `text/plain` for scripts, which browsers then refuse."""


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        description = super().openapi()
        description["components"]["schemas"] |= given_schemas(vroom.VroomRequest)
        return description


async def _sweep(service: Service) -> None:
    while True:
        await asyncio.sleep(SWEEP_SECONDS)
        if service.recent.sweep():
            gc.collect()  # An idle service makes too few objects to set it off.


def create_app(service: Service) -> FastAPI:
    """The application of a service. It closes the database when it shuts down."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        current_default_thread_limiter().total_tokens = THREADS
        sweeper = asyncio.create_task(_sweep(service))
        yield
        sweeper.cancel()
        service.close()

    app = _App(
        title="milkrun",
        version=version("milkrun"),
        lifespan=lifespan,
        docs_url=None,  # FastAPI's pages load their scripts from the internet.
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    for router in (routes.front, vroom.router, missions.router):
        app.include_router(router)
    for router in (routes.router, drafts.router, drivers.router):
        app.include_router(router, prefix="/board", include_in_schema=False)
    for suffix, media_type in MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app.mount("/board/static", StaticFiles(directory=routes.STATIC))
    for kind in (MilkrunError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, refusal)
    app.add_middleware(Guard, config=service.config)
    app.add_middleware(vroom.OtherPaths, setup=service.config)
    return app
