"""Small instances for tests: by hand, and at random with every rule mixed."""

import random

from milkrun_core import parse_instance

SOLVERS = ["auto", "backtracking", "cpsat", "greedy", "labelling", "lns"]
EXACT = ["auto", "backtracking", "cpsat", "labelling"]
QUICK = {"iterations": 2000, "threads": 1}
REQUESTS = ["window", "relocate", "order", "demand", "cancel"]


def line(customers, vehicles=1, capacity=None, **keys):
    """An instance on the x axis with the depot at 0: `customers` maps ids to an x, or to keys."""
    sites = [
        {"id": name, "y": 0, **(terms if isinstance(terms, dict) else {"x": terms})}
        for name, terms in customers.items()
    ]
    if isinstance(vehicles, int):
        vehicles = [
            {"id": f"U{n + 1}", **({"capacity": capacity} if capacity else {})} for n in range(vehicles)
        ]
    base = {"period": 1000, "depot": {"id": "D", "x": 0, "y": 0}, "move_penalty": 0}
    return parse_instance({**base, "vehicles": vehicles, "customers": sites, **keys})


def network(places, legs, customers, vehicles=1, **keys):
    """An instance whose only connections are `legs`, such as {"DA": 10}. Place names are letters."""
    typical = [[0 if a == b else legs.get(a + b) for b in places] for a in places]
    return parse_instance(
        {
            "period": 1000,
            "depot": {"id": "D"},
            "move_penalty": 0,
            "vehicles": [{"id": f"U{n + 1}"} for n in range(vehicles)],
            "customers": [{"id": name, **terms} for name, terms in customers.items()],
            "travel": {"places": list(places), "typical": typical},
            **keys,
        }
    )


def routes_of(plan):
    """Each vehicle's stops, a pass in brackets."""
    return {r.vehicle: [f"({s.id})" if s.passing else s.id for s in r.stops] for r in plan.routes}


def unserved_of(plan):
    """The reason for each customer left out."""
    return {entry.id: entry.reason for entry in plan.unserved}


class Dice:
    """Draws an instance's keys, and events for it."""

    PERIOD = 400

    def __init__(self, seed, customers=None, splits=True):
        self.rng = rng = random.Random(seed)
        self.splits = splits
        self.count = customers or rng.randint(1, 6)
        self.dimensions = rng.choice([1, 1, 2])
        self.places = [f"P{n}" for n in range(self.count + 3)] if rng.random() < 0.6 else None
        self.ids = [f"C{n}" for n in range(self.count)]

    def keys(self):
        rng = self.rng
        keys = {
            "period": self.PERIOD,
            "window_rule": rng.choice(["finish", "start"]),
            "goods": rng.choice(["pooled", "pooled", "dedicated"]),
            "on_reject": rng.choice(["drop", "keep"]),
            "alpha": rng.choice([0, 0, 0.3, 1]),
            "move_penalty": rng.choice([0, 7.5, 40]),
            "depot": {"id": "D", "service": rng.choice([0, 10, [5, 10, 20]]), **self.somewhere()},
            "vehicles": [self.vehicle(f"U{n}") for n in range(rng.randint(1, 3))],
            "customers": [self.customer(name) for name in self.ids],
            "travel": {"spread": rng.choice([[1, 1], [0.8, 1.25]])},
        }
        if self.places:
            gaps = rng.choice([0, 0, 0.25])
            lengths = [None] * round(20 * gaps) + [5, 10, 15, 20, 25, 30.5, 40, 120] * 2
            rows = [[0 if a == b else rng.choice(lengths) for b in self.places] for a in self.places]
            keys["travel"] |= {"places": self.places, "typical": rows}
            if rng.random() < 0.3:
                keys["travel"]["distance"] = [[rng.randint(1, 50) for _ in rows] for _ in rows]
            if rng.random() < 0.2:
                keys["depot"]["end_place"] = rng.choice(self.places)
        return keys

    def somewhere(self):
        if self.places:
            return {"place": self.rng.choice(self.places)}
        return {"x": self.rng.randint(0, 50), "y": self.rng.randint(0, 50)}

    def load(self, *sizes):
        return [self.rng.choice(sizes) for _ in range(self.dimensions)]

    def vehicle(self, name):
        vehicle = {"id": name, "capacity": self.load(6, 10, 20), "fixed_cost": self.rng.choice([0, 0, 15])}
        return vehicle | ({"shift": [20, 300]} if self.rng.random() < 0.3 else {})

    def windows(self):
        rng = self.rng
        opens = sorted(rng.sample(range(0, 300, 10), rng.choice([1, 1, 2])))
        spans = [[at, at + rng.choice([0, 20, 50, 100, 100])] for at in opens]
        return {"window": spans[0]} if len(spans) == 1 else {"windows": spans}

    def customer(self, name):
        rng = self.rng
        customer = {"id": name, "demand": self.load(1, 2, 3, 5), "priority": rng.choice([1, 1, 3])}
        customer |= {"service": rng.choice([0, 10, [5, 10, 20], [2, 4, 6, 9]]), **self.somewhere()}
        if self.splits and rng.random() < 0.15:
            customer |= {"split": rng.choice([3, 4]), "demand": self.load(7, 8)}
        return customer | (self.windows() if rng.random() < 0.8 else {})

    def request(self, at):
        rng = self.rng
        kind = rng.choice(REQUESTS)
        event = {"at": at, "kind": kind, "customer": rng.choice(self.ids)} | (
            {"once": True} if rng.random() < 0.3 else {}
        )
        if kind == "order":
            self.ids.append(f"C{len(self.ids)}")
            return event | {"customer": self.customer(self.ids[-1])}
        fields = {
            "window": self.windows,
            "relocate": self.somewhere,
            "demand": lambda: {"demand": self.load(1, 4, 9)},
        }
        return event | fields.get(kind, dict)()

    def later(self, at):
        """A moment from `at` on: often the same, or the start of a cycle."""
        next_cycle = (at // self.PERIOD + 1) * self.PERIOD
        return self.rng.choice(
            [at, at + 10, at + 25, at + self.rng.randint(1, 120), next_cycle, next_cycle + 30]
        )
