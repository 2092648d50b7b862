"""Binary Gmsh, formats 2 and 4.1. meshio reads it too, but takes memory by the counts it finds."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wavefarm.files.hulls.gmsh import CORNERS, NO_SURFACE
from wavefarm.files.hulls.parsing import HullFile
from wavefarm.hydrodynamics.mesh.surface import Surface
from wavefarm.model.errors import InputError

_HEADER = re.compile(rb"\$MeshFormat\s+(2[.\d]*|4\.1) 1 8\r?\n\x01\x00\x00\x00")
# Nodes in an element of each type, from type 1.
_NODES = (2, 3, 4, 4, 8, 6, 5, 3, 6, 9, 10, 27, 18, 14, 1, 8, 20, 15, 13, 9, 10, 12, 15, 15, 21, 4)
_NUMBERED_POINT = np.dtype([("name", "<i4"), ("point", "<f8", 3)])

_Blocks = Iterator[tuple[int, NDArray]]  # an element type, and the nodes of its elements


def is_binary_gmsh(content: bytes) -> bool:
    return _HEADER.match(content) is not None


def read_binary_gmsh(content: bytes) -> HullFile:
    is_old = content.split(maxsplit=2)[1].startswith(b"2")
    nodes = _Cursor(content, b"$Nodes", 0)
    names, points = _nodes_2(nodes) if is_old else _nodes_4(nodes)
    elements = _Cursor(content, b"$Elements", nodes.place)
    blocks = [
        rows[:, [0, 1, 2, CORNERS[kind] - 1]]
        for kind, rows in (_elements_2 if is_old else _elements_4)(elements)
        if kind in CORNERS
    ]
    if not blocks or len(names) == 0:
        raise InputError("", NO_SURFACE)
    named, order = np.vstack(blocks), np.argsort(names)
    faces = order[np.searchsorted(names, named, sorter=order).clip(max=len(names) - 1)]
    if (names[faces] != named).any() or not np.isfinite(points).all():
        raise _damaged()
    return HullFile("binary Gmsh", Surface(points, faces))


def _damaged() -> InputError:
    return InputError("", "is a binary Gmsh file that cannot be read; export it as ASCII")


class _Cursor:
    def __init__(self, content: bytes, section: bytes, start: int) -> None:
        self._content, self.place = content, content.find(section, start)
        self.line()

    def line(self) -> bytes:
        start, self.place = self.place, self._content.find(b"\n", self.place) + 1
        if not 0 <= start < self.place <= start + 20:
            raise _damaged()
        return self._content[start : self.place].strip()

    def count(self) -> int:
        word = self.line()
        if not word.isdigit():
            raise _damaged()
        return int(word)

    def take(self, dtype: DTypeLike, rows: int, width: int = 1) -> NDArray:
        start = self.place
        self.place += rows * width * np.dtype(dtype).itemsize
        if rows < 0 or width < 1 or self.place > len(self._content):
            raise _damaged()
        return np.frombuffer(self._content, dtype, rows * width, start).reshape(rows, width)

    def integers(self, dtype: DTypeLike, count: int) -> list[int]:
        return self.take(dtype, count).ravel().tolist()


def _node_count(kind: int) -> int:
    if not 1 <= kind <= len(_NODES):
        raise _damaged()
    return _NODES[kind - 1]


def _nodes_2(cursor: _Cursor) -> tuple[NDArray, NDArray]:
    rows = cursor.take(_NUMBERED_POINT, cursor.count()).ravel()
    return rows["name"], rows["point"]


def _elements_2(cursor: _Cursor) -> _Blocks:
    left = cursor.count()
    while left > 0:
        kind, count, tags = cursor.integers("<u4", 3)
        yield kind, cursor.take("<i4", count, 1 + tags + _node_count(kind))[:, 1 + tags :]
        left -= count


def _nodes_4(cursor: _Cursor) -> tuple[NDArray, NDArray]:
    names, points = [np.zeros(0, dtype=np.int64)], [np.zeros((0, 3))]
    for _ in range(cursor.integers("<i8", 4)[0]):
        dimension, _, is_parametric = cursor.integers("<u4", 3)
        (count,) = cursor.integers("<i8", 1)
        names.append(cursor.take("<i8", count).ravel())
        points.append(cursor.take("<f8", count, 3 + dimension * bool(is_parametric))[:, :3])
    return np.concatenate(names), np.vstack(points)


def _elements_4(cursor: _Cursor) -> _Blocks:
    for _ in range(cursor.integers("<i8", 4)[0]):
        kind = cursor.integers("<u4", 3)[2]
        (count,) = cursor.integers("<i8", 1)
        yield kind, cursor.take("<i8", count, 1 + _node_count(kind))[:, 1:]
