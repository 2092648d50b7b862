"""What the `inspect` commands share: their file, their picture, and how facts are shown."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wavefarm.cli.console import as_json, say_pairs, tell, tell_findings
from wavefarm.cli.options import announce_reading

if TYPE_CHECKING:
    from wavefarm.model.finding import Finding

File = Annotated[
    Path, typer.Argument(metavar="FILE", help="The file to read.", callback=announce_reading)
]
Picture = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw it to a .png, .svg or .pdf file.")
]


def show(
    facts: Mapping[str, Any], findings: Sequence["Finding"], picture: Path | None, json: bool
) -> None:
    tell_findings(findings)
    if json:
        print(as_json({**facts, "findings": [dict(finding) for finding in findings]}))
    else:
        say_pairs((key, _readable(fact)) for key, fact in facts.items())
    if picture:
        tell(f"Wrote {picture}")


def _readable(fact: Any) -> str:
    if isinstance(fact, Mapping):
        return ", ".join(f"{key} {_readable(member)}" for key, member in fact.items())
    if isinstance(fact, list | tuple):
        return f"[{', '.join(map(_readable, fact))}]"
    if isinstance(fact, float):
        return f"{fact:.0f}" if abs(fact) >= 1e6 else f"{fact:.6g}"
    return "not known" if fact is None else str(fact)
