"""Open a table of any format, and find the sheet that holds what is wanted."""

from collections.abc import Callable
from typing import TypeVar

from wavefarm.files.tables.delimited import split_table
from wavefarm.files.tables.table import Table
from wavefarm.files.tables.workbook import workbook_tables
from wavefarm.files.text import ZIP_MARK, decode, under
from wavefarm.model.errors import InputError

Found = TypeVar("Found")

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old xls or a password-protected workbook",
    b"CDF\x01": "NetCDF",
    b"CDF\x02": "NetCDF",
    b"\x89HDF": "HDF5 or NetCDF",
    b"GRIB": "GRIB",
    b"MATLAB": "a MATLAB file",
    b"II*\x00": "a TIFF image",
    b"SQLite": "a GeoPackage",
}


def refuse_binary(content: bytes) -> None:
    for mark, name in _OTHER_FORMATS.items():
        if content.startswith(mark):
            raise InputError("", f"is {name}, which cannot be read; export it as CSV")


def read_tables(content: bytes, sheet: str | None = None) -> list[Table]:
    """The one table of a text file, or the sheets of a workbook: all, or the one named."""
    refuse_binary(content)
    if not content.startswith(ZIP_MARK):
        if sheet is not None:
            raise InputError("sheet", "is only for xlsx workbooks, and this file is text")
        return [split_table(decode(content, ""))]
    tables = workbook_tables(content)
    if sheet is None:
        return tables
    named = [table for table in tables if str(table.sheet).strip().lower() == sheet.strip().lower()]
    if not named:
        raise InputError("sheet", f"there is no sheet '{sheet}', only {_titles(tables)}")
    return named


def search_sheets(
    tables: list[Table], read: Callable[[Table], Found | None]
) -> list[tuple[Table, Found]]:
    """Each table in which `read` finds something, with what it found."""
    results = []
    for table in tables:
        with under("" if table.sheet is None else f"sheet '{table.sheet}'"):
            found = read(table)
        if found is not None:
            results.append((table, found))
    return results


def only_sheet(results: list[tuple[Table, Found]]) -> Found:
    if len(results) > 1:
        titles = _titles([table for table, _ in results])
        raise InputError("", f"has data in the sheets {titles}; set sheet to the one to read")
    return results[0][1]


def _titles(tables: list[Table]) -> str:
    return ", ".join(f"'{table.sheet}'" for table in tables[:20])
