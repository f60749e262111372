"""Drafts an instance for a sheet of orders: it reads what it can, and marks what it had to assume."""

from milkrun_core.files.sheets.draft.report import Draft
from milkrun_core.files.sheets.draft.steps import Drafter

__all__ = ["Draft", "Drafter"]
