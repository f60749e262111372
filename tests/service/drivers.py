"""Simulated drivers, whose true times the service does not see. They know only what their phones show."""

import math
from dataclasses import dataclass, field
from random import Random


def random_day(seed):
    """Three vans and nine orders, with some of the rules that make a route more than a list."""
    draw = Random(seed)
    van = {"id": "van", "count": 3, "capacity": 12, "shift": [0, 600], "trips": draw.choice([1, 2])}
    if draw.random() < 0.5:
        van["breaks"] = [{"window": [60, 240], "duration": 20}]
    customers = []
    for number in range(9):
        customer = {"id": f"c{number}", "name": f"Shop {number}", "service": 6, "demand": draw.randint(1, 5)}
        customer |= {"x": draw.randint(-25, 25), "y": draw.randint(-25, 25)}
        if draw.random() < 0.6:
            opens = draw.randrange(0, 120, 10)
            customer["window"] = [opens, opens + draw.choice([70, 120, 200])]
        customers.append(customer)
    if draw.random() < 0.4:
        customers[0] |= {"demand": 0, "pickup": 2, "to": {"x": draw.randint(-25, 25), "y": 5}}
    if draw.random() < 0.4:
        customers[1] |= {"demand": 0, "pickup": 3, "due": 300}
    return {
        "period": 1440,
        "time_unit": "min",
        "cycle_start": "06:00",
        "timezone": "UTC",
        "tracking": "reported",
        "goods": draw.choice(["pooled", "dedicated"]),
        "on_late": draw.choice(["drop", "serve"]),
        "depot": {"id": "depot", "x": 0, "y": 0, "service": 5},
        "vehicles": [van],
        "customers": customers,
        "travel": {"spread": [0.9, 1.2]},
    }


@dataclass
class World:
    """What has really happened. A visit is a vehicle, an id, and whether it is a shipment's far end."""

    now: int = 0
    done: dict = field(default_factory=dict)
    """The minute at which the driver tapped, for each visit to a customer that was made."""
    failed: dict = field(default_factory=dict)
    depot_calls: dict = field(default_factory=dict)
    """The minutes of each vehicle's reloads and of its return."""
    slips: dict = field(default_factory=dict)
    """The visits tapped by mistake, by the tap's id, until the service has been told so."""

    def has_had(self, stop, drop):
        return any(visit[1:] == (stop, drop) for visit in (*self.done, *self.failed))


class Driver:
    """Follows the phone's route at a pace of its own. Taps wait on the phone while there is no signal."""

    def __init__(self, vehicle, link, web, world, seed):
        self.vehicle, self._link, self._web, self._world = vehicle, link, web, world
        self._draw, self._at = Random(f"{seed} {vehicle}"), (0, 0)
        self._duty, self._offline_until, self._taps = None, 0, 0
        self.outbox, self.idle = [], False
        self._day = self._drive()

    def live_a_minute(self):
        self._exchange()
        next(self._day, None)
        if self._draw.random() < 0.015:
            self._offline_until = self._world.now + self._draw.randint(5, 60)
        self._exchange()

    def _exchange(self):
        if self._world.now < self._offline_until:
            return
        while self.outbox:
            made, tap = self.outbox[0]
            answer = self._web.post(f"{self._link}/taps", json=tap | {"ago": (self._world.now - made) * 60})
            assert answer.status_code == 204, (self.vehicle, tap, answer.text)
            self._duty = None
            if self._draw.random() < 0.1:
                continue  # The answer is lost, so the tap is sent again.
            self.outbox.pop(0)
            self._world.slips.pop((self.vehicle, tap.get("of")), None)
        if self._duty is None or self._world.now % 10 == 0:
            self._duty = self._web.get(f"{self._link}/route").json()

    def _tap(self, kind, **keys):
        self._taps += 1
        tap = {"id": str(self._taps), "kind": kind, "cycle": 1, "heard": self._duty["instant"], **keys}
        self.outbox.append((self._world.now, tap))
        return tap["id"]

    def _to_do(self):
        """The lines that are left. A driver learns at the door that a colleague has been there."""
        calls = self._world.depot_calls.get(self.vehicle, [])
        lines = [line for line in self._duty["lines"] if line["target"]]
        return [
            line
            for line in lines
            if (
                not self._world.has_had(line["target"]["stop"], line["target"]["drop"])
                and (
                    not line["target"]["drop"]
                    or (self.vehicle, line["target"]["stop"], False) in self._world.done
                )
                if line["kind"] == "stop"
                else line["target"]["visit"] > len(calls)
            )
        ]

    def _drive(self):
        draw = self._draw
        while True:
            lines = self._to_do()
            self.idle = not lines or (lines[0]["kind"] == "return" and self._at == (0, 0))
            if self.idle:
                yield
                continue
            line = lines[0]
            if lines[1:] and line["kind"] == lines[1]["kind"] == "stop" and draw.random() < 0.1:
                line = lines[1]
            if draw.random() < 0.12:
                yield from self._slip(line)
            if draw.random() < 0.15:
                jam = draw.choice([20, 30, 60])
                if draw.random() < 0.5:
                    self._tap("late", minutes=jam, **line["target"])
                yield from range(jam)
            point = line["site"]["point"]
            yield from range(round(math.dist(self._at, point) * draw.uniform(0.7, 1.5)))
            yield from range(draw.randint(3, 10) + draw.choice([0, 0, 2, 8]))  # The work, and a lag.
            self._at = tuple(point)
            self._report(line)
            yield
            if line["kind"] == "return":
                self.idle = True
                return

    def _slip(self, line):
        target = line["target"]
        slip = self._tap("done", **target)
        self._world.slips[self.vehicle, slip] = self.vehicle, target["stop"], target["drop"]
        yield from range(self._draw.randint(0, 6))
        self.outbox = [(made, tap) for made, tap in self.outbox if tap["id"] != slip]
        self._tap("undo", of=slip)

    def _report(self, line):
        world, target = self._world, line["target"]
        visit = self.vehicle, target["stop"], target["drop"]
        if line["kind"] != "stop":
            world.depot_calls.setdefault(self.vehicle, []).append(world.now)
            self._tap("done", **target)
        elif world.has_had(*visit[1:]):
            return
        elif self._draw.random() < 0.1:
            world.failed[visit] = world.now
            self._tap("failed", reason="Nobody there", **target)
        else:
            world.done[visit] = world.now
            self._tap("done", **target)
