"""Results go to stdout; progress, warnings and errors go to stderr. Users' text stays text."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    from wavefarm.model.finding import Finding

results = Console(markup=False, highlight=False, emoji=False)
messages = Console(markup=False, highlight=False, emoji=False, stderr=True)

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def plain(text: str) -> Text:
    """Text that cannot steer the terminal."""
    return Text(_CONTROL_CHARACTERS.sub("?", text))


def say(text: str = "", style: str | None = None) -> None:
    results.print(plain(text), style=style, soft_wrap=True)


def tell(text: str, style: str | None = None) -> None:
    messages.print(plain(text), style=style, soft_wrap=True)


def announce(doing: str) -> None:
    """A sign of life, to give before anything that is slow to import."""
    tell(doing, style="dim")


def tell_findings(findings: Iterable["Finding"]) -> None:
    for finding in dict.fromkeys(findings):
        style = "yellow" if finding.severity == "warning" else "dim"
        tell(f"{finding.severity}: {finding.message}", style=style)


def as_json(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def say_pairs(pairs: Iterable[tuple[str, str]]) -> None:
    listed = list(pairs)
    width = max(len(label) for label, _ in listed)
    for label, text in listed:
        say(f"{label:<{width}}  {text}")


def say_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 0
) -> None:
    """The first `text_columns` are set left, and the rest, being numbers, right."""
    table = Table(box=None, pad_edge=False)
    for place, heading in enumerate(headings):
        table.add_column(heading, justify="left" if place < text_columns else "right")
    for row in rows:
        table.add_row(*map(plain, row))
    # Lines that are too long wrap; a narrowed column would cut an id or a figure.
    width = results.measure(table, options=results.options.update_width(1000)).maximum
    Console(width=width, markup=False, highlight=False, emoji=False).print(table)
