"""Random instances and events under any mix of the rules of real rounds."""

from tests.planning.samples import Dice

RULES = [
    "trips",
    "depots",
    "parking",
    "open",
    "pickups",
    "shipments",
    "releases",
    "dues",
    "skills",
    "limits",
    "breaks",
    "hours",
    "grace",
    "skips",
    "profiles",
    "by_time",
    "slow_legs",
    "pickup_spread",
    "balance",
]


class RoundsDice(Dice):
    """Each instance has a few of the rules, or about half of them."""

    def __init__(self, seed, customers=None, splits=True, plain=False):
        super().__init__(seed, customers, splits)
        share = self.rng.choice([0.15, 0.3, 0.5])
        self.known = {}
        self.rules = {
            rule for rule in RULES if self.rng.random() < (0.6 if rule == "trips" else share) and not plain
        }

    def has(self, rule, share=1.0):
        return rule in self.rules and self.rng.random() < share

    def keys(self):
        keys, rng = super().keys(), self.rng
        if not self.rules:
            return keys
        keys["depot"].pop("end_place", None)
        keys["depots"] = [{"id": "E", "service": 5, **self.somewhere()}]
        keys["points"] = [{"id": "yard", "parking": True, **self.somewhere()}]
        if self.has("by_time"):
            keys["travel"]["by_time"] = [{"from": 60, "factor": [1.1, 1.3, 1.8]}, {"from": 150, "factor": 1}]
        if self.has("profiles"):
            small = {key: value for key, value in keys["travel"].items() if key in ("places", "typical")}
            keys["profiles"] = {"small": small | {"spread": [1, 1.1]} | ({} if small else {"speed": 1.5})}
        extras = {"slow_legs": rng.choice([1, 2]), "pickup_spread": [0.8, 1.5], "balance": 0.5}
        return keys | {key: value for key, value in extras.items() if self.has(key)}

    def vehicle(self, name):
        rng, has = self.rng, self.has
        vehicle = super().vehicle(name)
        if rng.random() < 0.1:
            del vehicle["capacity"]
        choices = {
            "trips": {"trips": rng.choice([2, 3])},
            "depots": rng.choice([{"start": "E"}, {"reload_at": ["D", "E"]}, {"end": "E"}]),
            "parking": rng.choice([{"start": "yard"}, {"end": "yard"}, {"start": "yard", "end": "D"}]),
            "skills": {"skills": ["lift"]},
            "limits": rng.choice([{"max_distance": 150}, {"max_driving": 160}, {"max_stops": 3}]),
            "breaks": {
                "breaks": [{"window": [80, 140], "duration": 20}, {"window": [200, 260], "duration": 10}][
                    : rng.randint(1, 2)
                ]
            },
            "hours": rng.choice(
                [{"time_cost": 0.5}, {"max_duration": 200}, {"time_cost": 1, "max_duration": 250}]
            ),
            "profiles": {"profile": "small"},
        }
        for rule, keys in choices.items():
            vehicle |= keys if has(rule, 0.7) else {}
        return vehicle | ({"open": True} if has("open", 0.5) and "end" not in vehicle else {})

    def customer(self, name):
        rng, has = self.rng, self.has
        customer = super().customer(name)
        if has("shipments", 0.35) and "split" not in customer:
            far = {"service": 5, **self.somewhere()} | (
                {"window": [100, rng.choice([200, 350])]} if rng.random() < 0.5 else {}
            )
            customer |= {"pickup": customer.pop("demand"), "to": far}
        else:
            if has("pickups", 0.5):
                both = "split" not in customer and rng.random() < 0.5
                customer["pickup"] = self.load(1, 2, 4) if both else customer.pop("demand")
            customer |= {"release": rng.choice([30, 90, 150])} if has("releases", 0.4) else {}
            customer |= {"due": rng.choice([200, 300])} if has("dues", 0.4) else {}
        customer |= {"skills": ["lift"]} if has("skills", 0.3) else {}
        customer |= {"grace": 30, "late_cost": rng.choice([0, 2])} if has("grace", 0.5) else {}
        if has("skips", 0.3):
            del customer["priority"]
            customer["skip_cost"] = rng.choice([10, 80])
        return customer

    def request_about(self, at, book):
        """A request that suits the customer: a new pickup for one who collects, say."""
        event = self.request(at)
        customer = None if event["kind"] == "order" else book.get(event["customer"])
        collects = customer and event["kind"] == "demand" and any(customer.pickup)
        if collects and (not any(customer.demand) or self.rng.random() < 0.5):
            event["pickup"] = event.pop("demand")
        if customer and customer.to and event["kind"] in ("window", "relocate") and self.rng.random() < 0.5:
            event["drop"] = True
        return event
