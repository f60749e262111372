"""What the requests that change an existing customer's terms have in common."""

from abc import abstractmethod
from typing import Any

from milkrun_core.plugin import Customer, Id, Request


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
