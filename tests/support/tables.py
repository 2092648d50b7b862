"""Write small tables in the ways that people and spreadsheets save them."""

import re
from collections.abc import Callable
from pathlib import Path

import openpyxl


def write(folder: Path, content: str | bytes, name: str = "file.csv") -> Path:
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def write_workbook(folder: Path, **sheets: str) -> Path:
    """Each sheet is given as CSV."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            cells = line.split(",")
            sheet.append([float(c) if re.fullmatch(r"-?[\d.]+", c) else c or None for c in cells])
    book.save(folder / "file.xlsx")
    return folder / "file.xlsx"


def codes(reading) -> list[str]:
    return [finding.code for finding in reading.findings]


def _each_line(change: Callable[[str], str]) -> Callable[[str], str]:
    return lambda text: "\n".join(map(change, text.splitlines()))


def _quoted(line: str) -> str:
    return ",".join(f'"{cell}"' for cell in line.split(","))


SAVED_AS: dict[str, Callable[[str], str | bytes]] = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without mark": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: f"Île d'Yeu\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: _each_line(_quoted)(text).replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", "   "),
    "spaces after commas": lambda text: text.replace(",", ", "),
    "sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "capitals": str.upper,
    "title": lambda text: f"Survey of 2021, issue 2\n\n{text}",
    "comments": lambda text: f"# 1,2,3\n{text}\n# 4,5,6\n",
    "empty rows": lambda text: text.replace("\n", "\n,,\n"),
    "trailing separators": _each_line(lambda line: f"{line},,"),
    "empty first column": _each_line(lambda line: f",{line}"),
    "code fence": lambda text: f"```csv\n{text}\n```\n",
}
