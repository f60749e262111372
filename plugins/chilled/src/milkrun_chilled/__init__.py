"""A longest ride for chilled goods, as a routing rule for milkrun."""

from collections.abc import Iterator

from milkrun_core.plugin import Duration, Keys, Objection, Rule, RuleRoute, hookimpl

MILKRUN_API = 1


class CustomerKeys(Keys):
    """`max_ride` is how long the customer's goods may be on a vehicle that does not cool them."""

    max_ride: Duration | None = None


class VehicleKeys(Keys):
    """Goods keep for any length of time on a vehicle that is `cooled`."""

    cooled: bool = False


class Chilled(Rule):
    """Goods with a `max_ride` are handed over within that time, unless the vehicle is `cooled`.

    A delivery's ride begins when its trip sets off, and a shipment's when the vehicle leaves with it.
    """

    name = "chilled"
    customer_keys = CustomerKeys
    vehicle_keys = VehicleKeys

    def check(self, route: RuleRoute) -> Iterator[Objection]:
        collected = {stop.id: stop.leave for stop in route.stops if stop.kind == "collect"}
        for stop in route.stops:
            if route.keys.cooled or stop.keys.max_ride is None or stop.kind == "collect":
                continue
            ride, most = stop.start - collected.get(stop.id, stop.trip_departs), stop.keys.max_ride
            if ride > most + 1e-6:
                words = f"the goods for {stop.id} can ride {route.vehicle} for {route.span(ride)}"
                yield Objection(f"{words}, over their max_ride of {route.span(most)}", stop.id, ride - most)


@hookimpl
def milkrun_rules() -> list[type]:
    """Offer the rule."""
    return [Chilled]
