"""A cancelled order."""

from milkrun_core.plugin import Customer, Id, Request


class Cancel(Request):
    """A `customer` no longer wants to be served."""

    name = "cancel"

    customer: Id

    def subject(self) -> str:
        return self.customer

    def apply(self, customer: Customer | None) -> Customer | None:
        return None
