"""Random events for a running day, with reports that are early, late, out of order, false or missing."""

from tests.planning.rounds_dice import RoundsDice
from tests.planning.samples import Dice

PERIOD = Dice.PERIOD


class DayDice(RoundsDice):
    """With `slips`, vehicles may be tracked, and there are failures, retractions and promises too."""

    def __init__(self, seed, *, slips, plain=False):
        super().__init__(seed, customers=3 + seed % 5, plain=plain)
        self.seed, self.slips, self.facts = seed, slips, []

    def keys(self):
        rng = self.rng
        keys = super().keys() | {"goods": rng.choice(["pooled", "dedicated"]), "divert": self.seed % 3 == 0}
        keys["on_late"] = rng.choice(["drop", "drop", "serve"])
        if self.slips and rng.random() < 0.4:
            keys["tracking"] = "reported"
        for customer in keys["customers"]:
            customer["name"] = f"Shop {customer['id']}"
        for customer in keys["customers"] if self.slips and rng.random() < 0.2 else ():
            opens = rng.randrange(0, 250, 10)
            customer |= {"promised": [opens, opens + 40]} if rng.random() < 0.6 else {}
        return keys

    def next_event(self, live):
        """Most events follow closely on the last, so that many fall while vehicles are out."""
        rng = self.rng
        self.known |= live.snapshot.current.customers
        at = live.now + rng.choice([0, 1, 5, 10, 10, 25, rng.randint(1, 60)])
        if rng.random() < 0.04:
            at = (at // PERIOD + 1) * PERIOD
        if rng.random() < 0.12:
            return self.overruling(at, live)
        if rng.random() < 0.4:
            return self.request_about(at, self.known)
        if rng.random() < 0.15:
            earliest = 0 if self.slips else live.now // PERIOD * PERIOD
            at = max(live.now - rng.choice([3, 30, 100 if self.slips else 30]), earliest)
        view = live.outlook(at).view
        if not self.slips:
            return self.fact(at, view)
        self.facts.append(f"fact {len(self.facts)}")
        return self.slip(at, view, live) | {"id": self.facts[-1]}

    def fact(self, at, view):
        """A fact about a vehicle of the plan in force, or now and then about one that is idle."""
        rng = self.rng
        kind = rng.choice(["delay", "delay", "traffic", "progress", "progress", "progress", "breakdown"])
        route = rng.choice([route for route in view.plan.routes if not route.broken_down] or [None])
        event = {"at": at, "kind": kind}
        if kind == "traffic":
            places = rng.choice([{}, {"places": [(self.places or ["D"])[0]]}])
            return event | {"factor": rng.choice([0.7, 1, 1.3, 3])} | places
        stop = route and self.stop_of(route, at)
        if stop and (kind == "progress" or (kind == "breakdown" and rng.random() < 0.5)):
            key = "customer" if kind == "progress" else "after"
            end = {"drop": True} if stop.drop and key != "after" else {}
            return event | {"vehicle": route.vehicle, key: stop.id} | end
        event["vehicle"] = route.vehicle if route and rng.random() < 0.8 else rng.choice(list(view.fleet))
        if kind == "breakdown":
            return event
        return event | {"kind": "delay", "by": rng.choice([5, [10, 20, 60], 150])}

    def stop_of(self, route, at):
        """The next stop that is not reported, or any other."""
        unreported = [stop for stop in route.stops if stop.reported is None and not stop.passing]
        return self.rng.choice([*unreported[:1] * 3, *route.stops])

    def slip(self, at, view, live):
        """A fact with any of the keys for a real day. It may be about a stop that the plan has elsewhere."""
        rng, event = self.rng, self.fact(at, view)
        kind = rng.choice(["same", "same", "same", "stray", "failed", "before", "home", "retract", "promise"])
        decided = {one.event.id for one in live.mission.decisions if hasattr(one.event, "id")}
        retractions = {one.event.id for one in live.mission.decisions if one.event.kind == "retract"}
        mistakes = [name for name in self.facts if name in decided - retractions]
        if kind == "retract" and mistakes:
            return {"at": at, "kind": kind, "event": rng.choice([*mistakes[-3:], mistakes[-1]])}
        if kind == "promise":
            return {"at": at, "kind": kind}
        if "vehicle" not in event:
            return event
        own = [
            stop.id for route in view.plan.routes if route.vehicle == event["vehicle"] for stop in route.stops
        ]
        base = {"at": at, "vehicle": event["vehicle"]} | rng.choice([{}, {}, {}, {"tracking": "reported"}])
        someone = rng.choice([*view.customers, *own, *own] or ["D"])
        if kind == "stray":
            return base | {"kind": "progress", "customer": rng.choice([*view.customers, "D"])}
        if kind == "failed" and someone in view.customers:
            retry = rng.choice([{}, {"retry": [at % PERIOD, PERIOD]}])
            return base | {"kind": kind, "customer": someone, "reason": "closed"} | retry
        if kind == "before":
            start = view.fleet[event["vehicle"]].start or "D"
            return base | {
                "kind": "delay",
                "by": rng.choice([0, 30]),
                "before": rng.choice([someone, *own, start]),
            }
        if kind == "home" and rng.random() < 0.5:
            return base | {"kind": "progress", "customer": "D"}
        if event["kind"] == "progress" and rng.random() < 0.3:
            event["arrived"] = max(0, at % PERIOD - rng.choice([0, 5, 20]))
        return event | base

    def overruling(self, at, live):
        """A dispatcher may pin, move or unpin a customer, call in a spare, or report a closed way."""
        rng, kind = self.rng, self.rng.choice(["pin", "move", "move", "unpin", "vehicle", "closed"])
        event = {"at": at, "kind": kind}
        if kind in ("vehicle", "closed") and self.slips:
            self.facts.append(f"fact {len(self.facts)}")
            event["id"] = self.facts[-1]
        if kind == "vehicle":
            return event | {"vehicle": self.vehicle(f"S{len(live.mission.decisions)}")}
        if kind == "closed":
            places = rng.sample(self.places or ["D", *self.ids[: self.count]], 3)
            return event | {"places": places, "until": at % PERIOD + rng.choice([20, 100])}
        event |= {"customer": rng.choice(self.ids), "once": rng.random() < 0.5}
        if kind == "move":
            event["vehicle"] = rng.choice(list(live.outlook(at).view.fleet))
            event |= rng.choice([{}, {"position": rng.randint(1, 4)}])
        return event
