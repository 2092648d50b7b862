"""What the sections of a case file share while they are read."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wavefarm.files.places.chart import Chart
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.value import unknown_key


@dataclass
class Folder:
    """Where the case's files are, the map that they go on, and what reading them found."""

    path: Path
    chart: Chart = field(default_factory=Chart)
    findings: list[Finding] = field(default_factory=list)
    numerics: dict[str, Any] = field(default_factory=dict)  # defaults that a file asks for

    @contextmanager
    def file(self, key: str, name: Any) -> Iterator[Path]:
        """The file that `key` names. A fault in it is reported under that key."""
        if not isinstance(name, str) or not name.strip() or "\0" in name:
            raise InputError(key, "must be the name of a file")
        # A case that was written on Windows works everywhere.
        path = self.path / name.replace("\\", "/")
        try:
            yield path
        except InputError as error:
            is_in_file = error.field.startswith(str(path))
            raise (type(error)(key, str(error)) if is_in_file else error) from None


def section(given: Any, known: Iterable[str]) -> dict[str, Any]:
    """A copy of a mapping that has only known keys."""
    if not isinstance(given, dict):
        raise InputError("", f"must be a mapping of keys to values, but is {str(given)[:60]!r}")
    keys = set(known)
    for key in given:
        if key not in keys:
            raise unknown_key(key, keys)
    return dict(given)


def take(keys: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Remove and return those of `names` that are set."""
    return {name: keys.pop(name) for name in names if name in keys}


def refuse_together(keys: dict[str, Any], key: str, others: Iterable[str]) -> None:
    for other in others:
        if key in keys and other in keys:
            raise InputError(other, f"cannot be given together with {key}")


def refuse_without(keys: dict[str, Any], key: str, others: Iterable[str]) -> None:
    for other in others:
        if key not in keys and other in keys:
            raise InputError(other, f"goes with {key}, which is not given")


@contextmanager
def within(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(key) from None
