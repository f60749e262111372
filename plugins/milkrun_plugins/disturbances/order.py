"""A new customer."""

from milkrun_core.plugin import Customer, Request


class Order(Request):
    """A new `customer` asks to be served. If it cannot be, it stays on the books, unserved."""

    name = "order"
    when_refused = "drop"

    customer: Customer

    def subject(self) -> str:
        return self.customer.id

    def apply(self, customer: Customer | None) -> Customer | None:
        return self.customer
