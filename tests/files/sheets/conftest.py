"""Builds small sheets, and reads them."""

import pytest
from openpyxl import Workbook

from milkrun_core.drafting import propose
from milkrun_core.files.sheets import SheetSpec, read_customers
from milkrun_core.model.clock import Clock
from milkrun_core.model.errors import InputError

SIX = Clock("min", 6 * 3600, 1440)


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    """Saves text or bytes as a CSV file, and rows, or a mapping of them by sheet, as a workbook."""
    folder = tmp_path_factory.mktemp("sheets")

    def save(content):
        if isinstance(content, str | bytes):
            (folder / "orders.csv").write_bytes(content.encode() if isinstance(content, str) else content)
            return folder / "orders.csv"
        book = Workbook()
        book.remove(book.active)
        for name, rows in (content if isinstance(content, dict) else {"Orders": content}).items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(folder / "orders.xlsx")
        return folder / "orders.xlsx"

    return save


@pytest.fixture(scope="session")
def read(save):
    """The customers of a sheet, in minutes from 06:00."""

    def read(content, clock=SIX, depot="depot", depot_point=None, **spec):
        path = content if hasattr(content, "parent") else save(content)
        spec = SheetSpec(file=path.name, **spec)
        return read_customers(spec, path.parent, clock, depot, depot_point=depot_point)

    return read


@pytest.fixture(scope="session")
def refusal(read):
    """The message with which a sheet is refused."""

    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        return str(caught.value)

    return refusal


@pytest.fixture
def draft(save):
    """The draft for a sheet, which must have no faults."""

    def draft(content, **options):
        source = content if hasattr(content, "parent") else save(content)
        found = propose(source, source.with_suffix(".yaml"), **options)
        assert not found.faults
        return found

    return draft
