"""Small instances with every feature that touches a schedule, and a schedule worked out apart."""

from itertools import pairwise
from random import Random

from milkrun_core.files.load import parse_instance


def mixed(seed, customers=5, **changes):
    """Asymmetric fuzzy legs, trapezoids, two windows, shifts, an end place and an idle vehicle.

    Its routes are drawn blindly, so that many are late.
    """
    random = Random(seed)
    ids = [f"c{n}" for n in range(customers)]
    places = ["depot", *ids, "yard"]
    typical = [[random.randint(5, 30) for _ in places] for _ in places]

    def fuzzy():
        return sorted(random.randint(0, 12) for _ in range(random.choice([1, 3, 4])))

    def windows():
        opens = random.randint(0, 120)
        first = [opens, opens + random.randint(30, 160)]
        return [first, [first[1] + 15, first[1] + 60]][: random.choice([1, 1, 2])]

    cut = random.randint(0, customers)
    return parse_instance(
        {
            "period": 300,
            "alpha": random.choice([0, 0, 0.25, 0.5, 1]),
            "window_rule": random.choice(["start", "finish"]),
            "depot": {"id": "depot", "service": fuzzy(), "end_place": random.choice([None, "yard"])},
            "vehicles": [
                {"id": "van", "count": 2, "capacity": 3 * customers},
                {"id": "truck", "capacity": 5 * customers, "shift": [random.randint(0, 40), 260]},
            ],
            "customers": [
                {"id": who, "demand": random.randint(1, 3), "service": fuzzy(), "windows": windows()}
                for who in ids
            ],
            "travel": {
                "places": places,
                "typical": typical,
                "low": [[cell - random.randint(0, 5) for cell in row] for row in typical],
                "high": [[cell + random.randint(0, 15) for cell in row] for row in typical],
            },
            "routes": {"van-1": ids[:cut], "truck": ids[cut:]},
            **changes,
        }
    )


def shuttle(**changes):
    """One customer, 10 to 20 away in each direction, for figures that can be worked by hand."""
    return parse_instance(
        {
            "period": 100,
            "depot": {"id": "depot", "x": 0, "y": 0},
            "vehicles": [{"id": "van"}],
            "customers": [{"id": "shop", "x": 10, "y": 0}],
            "travel": {"spread": [1, 2]},
            "routes": {"van": ["shop"]},
            **changes,
        }
    )


def cut(corners, alpha):
    """The alpha-cut of a trapezoid, as a trapezoid."""
    a, b, c, d = corners
    return a + alpha * (b - a), b, c, d - alpha * (d - c)


def legs(instance, route):
    """The corners of each leg of a route of `mixed`, the way home included."""
    travel = instance.travel
    rows = [travel.places.index(name) for name in ("depot", *route, instance.depot.end_place or "depot")]
    return [
        (travel.low[at], travel.typical[at], travel.typical[at], travel.high[at]) for at in pairwise(rows)
    ]


def soonest_return(instance, vehicle, route, slower=1, depart=None, windows=None):
    """When the latest corner of a route of `mixed` is back; infinite if it misses a window."""
    alpha, book = instance.alpha, {customer.id: customer for customer in instance.customers}
    *out, home = (slower * cut(leg, alpha)[3] for leg in legs(instance, route))
    clock = (vehicle.shift or [0])[0] + cut(instance.depot.service, alpha)[3] if depart is None else depart
    for who, leg in zip(route, out, strict=True):
        service = cut(book[who].service, alpha)[3]
        within = service if instance.window_rule == "finish" else 0
        choices = [windows[who]] if windows else book[who].windows
        starts = [
            max(clock + leg, opens) for opens, closes in choices if max(clock + leg, opens) + within <= closes
        ]
        clock = min(starts, default=float("inf")) + service
    return clock + home
