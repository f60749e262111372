"""The roads of a request in another format, from a server for each of its profiles."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from milkrun_core.files.osrm.server import Server
from milkrun_core.files.osrm.table import Cells, RoutingError, judge
from milkrun_core.model.errors import InputError, shown

CARS = ("car", "driving-car")
"""What VROOM and openrouteservice call the usual profile."""


@dataclass(eq=False)
class Router:
    """This is a `Source.router`. With `estimates`, a car that has no server may go by straight lines."""

    servers: Mapping[str, Server]
    estimates: bool = True
    notes: list[str] = field(default_factory=list)

    def server(self, profile: str) -> Server | None:
        """Return the server of a profile, if it has one."""
        return self.servers.get(profile) or (self.servers.get(CARS[0]) if profile in CARS else None)

    def __call__(self, profile: str, points: tuple[tuple[float, float], ...]) -> tuple[Cells, Cells] | None:
        """Return the seconds and the metres between (lat, lon) points."""
        from milkrun_core.files.osrm.client import fetch_table

        server = self.server(profile)
        if server is None:
            cause = f"there is no routing server for the profile {shown(profile)}"
            flag = "--osrm URL" if profile in CARS else "--osrm-for PROFILE=URL"
            remedy = f"Send its `matrices`, or start the service with {flag}"
            if profile not in CARS:
                raise InputError(cause, remedy=remedy)
            if not self.estimates:
                raise RoutingError(cause, remedy=remedy)
            return None
        table = fetch_table(server, np.array(points), ["durations", "distances"])
        names = [f"[{lon}, {lat}]" for lat, lon in points]
        setting = "the service's --max-snap"
        self.notes += judge(table, names, np.array(points), server.name, server.max_snap, setting)
        return table.cells["durations"], table.cells["distances"]
