"""Write docs/api-reference.md from the docstrings of the public API.

Signatures and fields are read from the source, so that they stand as their authors wrote them,
whatever the versions of Python and NumPy. tests/manual fails while the page is stale.
"""

import ast
import inspect
import re
import sys
import textwrap
import typing
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import wavefarm
from wavefarm.model.value import Value

PAGE = Path(__file__).parents[1] / "docs" / "api-reference.md"

# A value's other methods are internal.
_VALUE_METHODS = ("layout", "applied_to", "to_dataframe", "to_xarray", "plot")
_SIGNATURE_WIDTH = 100

_INTRODUCTION = """\
# API reference

This page is made from the docstrings by `python scripts/api_reference.py`. [API](api.md) shows how
the parts are used together, and [DTOcean](dtocean.md) describes `wavefarm.dtocean`.

Values are frozen: `value.replace(key=…)` gives a checked copy with some fields changed. `Reals`,
`Vector`, `Points`, `Matrix` and the `…Stack` types are NumPy arrays. In their shapes, N is the
number of devices, S that of seas, P that of a device's PTOs, n that of its motions, F that of
frequencies and H that of wave headings. The sections of a [`Case`](#case) have the
[keys of the case file](case-file.md), so they are not repeated here.
"""


def reference() -> str:
    """The text of the page."""
    public = [getattr(wavefarm, name) for name in sorted(wavefarm.__all__)]
    classes = [one for one in public if inspect.isclass(one)]
    errors = [one for one in classes if issubclass(one, Exception)]
    groups = {
        "Functions": [one for one in public if one not in classes],
        "Classes": [one for one in classes if not issubclass(one, Value | Exception)],
        "Values": sorted(_values_reached(public), key=lambda value: value.__name__),
        "Errors": errors,
    }
    writer = _Writer({one for group in groups.values() for one in group})
    blocks = [_INTRODUCTION.rstrip()]
    blocks += [
        f"**{title}:** {', '.join(_link(one.__name__) for one in group)}"
        for title, group in groups.items()
    ]
    for title, group in groups.items():
        blocks.append(f"## {title}")
        for one in group:
            blocks += writer.of_class(one) if inspect.isclass(one) else writer.of_function(one)
    return "\n\n".join(block for block in blocks if block) + "\n"


class _Writer:
    """Gives the Markdown blocks of each entry. A method that classes share is written once."""

    def __init__(self, entries: set[Any]) -> None:
        self._linked = {entry.__name__ for entry in entries}
        self._titles: dict[Any, str] = {}

    def of_function(self, function: Any, owner: str = "") -> Iterator[str]:
        title = f"{owner}.{function.__name__}".lstrip(".")
        yield f"{'####' if owner else '###'} `{title}`"
        if (first := self._titles.setdefault(function, title)) != title:
            yield f"As {_link(first)}."
            return
        node = _definition(function)
        is_property = "property" in map(ast.unparse, node.decorator_list)
        yield "A property." if is_property else _signature(function.__name__, node)
        yield from _docstring(title, node)

    def of_class(self, kind: type) -> Iterator[str]:
        name = kind.__name__
        yield f"### `{name}`"
        if issubclass(kind, Exception):
            yield f"Derives from {', '.join(self._type_name(base) for base in kind.__bases__)}."
        elif not issubclass(kind, Value):
            yield _signature(name, _definition(kind.__init__), returns=False)
        yield from _docstring(name, _definition(kind))
        if issubclass(kind, Value):
            rows = [
                (f"`{key}`", self._annotation(annotation, owner), meaning)
                for owner, key, annotation, meaning in _fields(kind)
            ]
            yield _table(("Field", "Type", "Meaning"), rows)
        for method in _methods(kind):
            yield from self.of_function(method, name)

    def _type_name(self, kind: type) -> str:
        return _link(kind.__name__) if kind.__name__ in self._linked else f"`{kind.__name__}`"

    def _annotation(self, annotation: ast.expr, owner: type) -> str:
        """In words that fit a table's cell, with a link to each value that has an entry."""
        if isinstance(annotation, ast.BinOp):
            sides = (annotation.left, annotation.right)
            return " or ".join(self._annotation(side, owner) for side in sides)
        text = ast.unparse(annotation)
        if member := re.fullmatch(r"tuple\[(\w+), \.\.\.\]", text):
            return f"tuple of {self._annotation(ast.Name(member[1]), owner)}"
        meant = vars(sys.modules[owner.__module__]).get(text)
        if typing.get_origin(meant) is typing.Literal:
            return ", ".join(f'`"{choice}"`' for choice in typing.get_args(meant))
        if typing.get_origin(meant) is typing.Annotated:
            plain = typing.get_args(meant)[0]
            text = plain.__name__ if plain in (int, float, str) else text
        if text.startswith("Annotated["):
            return self._annotation(annotation.slice.elts[0], owner)
        return _link(text) if text in self._linked and inspect.isclass(meant) else f"`{text}`"


def _values_reached(public: list[Any]) -> set[type]:
    """The values that the public names take or give, and those within them, but for a case's."""
    sections = {
        section
        for owner, key, annotation, _ in _fields(wavefarm.Case)
        for section in _values_named(owner, annotation)
        if key != "findings"
    }
    seen: set[Any] = set()
    waiting = list(public)
    while waiting:
        if (one := waiting.pop()) in seen | sections:
            continue
        seen.add(one)
        if not inspect.isclass(one):
            node = _definition(one)
            waiting += _values_named(one, node.args, node.returns)
            continue
        waiting += _methods(one)
        if issubclass(one, Value):
            for owner, _, annotation, _ in _fields(one):
                waiting += _values_named(owner, annotation)
    return set(filter(_is_value, seen)) - {Value}


def _values_named(owner: Any, *nodes: ast.AST | None) -> list[type]:
    known = vars(sys.modules[owner.__module__])
    parts = (part for node in filter(None, nodes) for part in ast.walk(node))
    named = (known.get(part.id) for part in parts if isinstance(part, ast.Name))
    return list(filter(_is_value, named))


def _is_value(thing: Any) -> bool:
    return Value in getattr(thing, "__mro__", ())


def _methods(kind: type) -> list[Any]:
    if issubclass(kind, Exception):
        return []
    if issubclass(kind, Value):
        members = [getattr(kind, name) for name in _VALUE_METHODS if hasattr(kind, name)]
    else:
        owners = [owner for owner in kind.__mro__ if owner.__module__.startswith("wavefarm")]
        names = dict.fromkeys(name for owner in owners for name in vars(owner) if name[0] != "_")
        members = [getattr(kind, name) for name in names]
    return [member.fget if isinstance(member, property) else member for member in members]


def _fields(kind: type[Value]) -> Iterator[tuple[type, str, ast.expr, str]]:
    """Each field's class, name and annotation, and the string that stands under it."""
    for owner in filter(_is_value, reversed(kind.__mro__)):
        body = _definition(owner).body
        for line, following in zip(body, [*body[1:], None], strict=True):
            if isinstance(line, ast.AnnAssign) and line.target.id in kind.model_fields:
                if not isinstance(following, ast.Expr):
                    raise ValueError(f"{owner.__name__}.{line.target.id} has no docstring")
                yield owner, line.target.id, line.annotation, following.value.value


@cache
def _definition(thing: Any) -> Any:
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def _signature(name: str, node: ast.FunctionDef, returns: bool = True) -> str:
    def parameter(argument: ast.arg, default: ast.expr | None) -> str:
        text = ast.unparse(argument).replace("'", "")
        return text if default is None else f"{text} = {ast.unparse(default)}"

    given = node.args
    defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults
    parts = [part for part in map(parameter, given.args, defaults) if part != "self"]
    if given.kwonlyargs:
        parts += ["*", *map(parameter, given.kwonlyargs, given.kw_defaults)]
    result = f" -> {ast.unparse(node.returns)}".replace("'", "") if returns and node.returns else ""
    if "contextmanager" in map(ast.unparse, node.decorator_list):
        result = result.replace("Iterator", "ContextManager")
    text = f"{name}({', '.join(parts)}){result}"
    if len(text) > _SIGNATURE_WIDTH:
        text = "\n".join([f"{name}(", *(f"    {part}," for part in parts), f"){result}"])
    return _code(text.replace("'", '"') if '"' not in text else text)


def _docstring(title: str, node: ast.ClassDef | ast.FunctionDef) -> Iterator[str]:
    """A docstring with Args, Returns, Raises and Example sections, as Markdown."""
    if not (text := ast.get_docstring(node)):
        raise ValueError(f"{title} has no docstring")
    summary, *sections = re.split(r"(?m)^(Args|Returns|Raises|Example):\n", text)
    yield summary.strip()
    for heading, indented in zip(sections[::2], sections[1::2], strict=True):
        body = textwrap.dedent(indented).strip()
        if heading == "Example":
            yield _code(body.replace(">>> ", ""))
        elif heading == "Returns":
            yield f"Returns: {body}"
        else:
            entries = (entry.split(": ", 1) for entry in re.split(r"\n(?=\S)", body))
            rows = [(re.sub(r"\w+", r"`\g<0>`", names), meaning) for names, meaning in entries]
            yield _table(("Argument", "Meaning") if heading == "Args" else ("Raises", "When"), rows)


def _table(headings: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    def line(cells: tuple[str, ...]) -> str:
        return f"| {' | '.join(' '.join(cell.split()).replace('|', '&#124;') for cell in cells)} |"

    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, rows)])


def _code(text: str) -> str:
    return f"```python\n{text}\n```"


def _link(title: str) -> str:
    return f"[`{title}`](#{title.lower().replace('.', '')})"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
