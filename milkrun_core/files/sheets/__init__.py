"""Reads customers, events and matrices from CSV files and workbooks, as people save them."""

from milkrun_core.files.sheets.customers import read_customers
from milkrun_core.files.sheets.events import read_events
from milkrun_core.files.sheets.matrix import read_matrix
from milkrun_core.files.sheets.source import is_sheet
from milkrun_core.files.sheets.spec import SheetSpec

__all__ = ["SheetSpec", "is_sheet", "read_customers", "read_events", "read_matrix"]
