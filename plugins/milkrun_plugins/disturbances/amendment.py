"""What the requests that change an existing customer's terms have in common."""

from abc import abstractmethod
from typing import Any

from milkrun_core.plugin import Customer, Id, InputError, Request


class Amendment(Request):
    """A request that replaces some of a customer's keys."""

    customer: Id

    @abstractmethod
    def terms(self) -> dict[str, Any]:
        """The keys to replace."""

    def subject(self) -> str:
        return self.customer

    def apply(self, customer: Customer | None) -> Customer | None:
        return None if customer is None else customer.model_copy(update=self.terms())


class EitherEnd(Amendment):
    """A request about where or when a customer is served; with `drop`, about a shipment's far end."""

    drop: bool = False

    def apply(self, customer: Customer | None) -> Customer | None:
        if customer is None or not self.drop:
            return super().apply(customer)
        if customer.to is None:
            raise InputError(
                f"{customer.id} is not a shipment, so it has no far end", remedy="Leave out `drop`"
            )
        return customer.model_copy(update={"to": customer.to.model_copy(update=self.terms())})
