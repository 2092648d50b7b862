"""A share's arguments and results as bytes, for another evaluator of the very same build.

A parcel is a checksum, a JSON tree and the bytes of its arrays. It is never stored, and no other
build reads it, so it has no version. Unlike a pickle, it runs nothing while it is opened, and
can name only the evaluator's own classes and its `shareable` functions.
"""

import hashlib
import json
import os
import platform
import struct
import zlib
from functools import cache, cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.array_utils import byte_bounds

from wavefarm.evaluator.numerics.shares import SHAREABLE

_HEAD = struct.Struct("<IQ")  # the checksum of the rest, and the length of the tree
_PHYSICS, _NOT_PHYSICS = "wavefarm.evaluator.", "wavefarm.evaluator.service"
_CHOOSE_INSTRUCTIONS = ("OPENBLAS_CORETYPE", "NUMBA_CPU_", "NPY_DISABLE_CPU", "NPY_ENABLE_CPU")
_PLAIN = (type(None), bool, int, float, str)
_COLLECTIONS = {"tuple": tuple, "list": list}


class BadParcel(Exception):
    """It was damaged, or was not made by `pack`."""


@cache
def build_name() -> str:
    """The same only where the code, the libraries and the processor give the same bits."""
    import numba
    import scipy
    from llvmlite import binding

    package = Path(__file__).parents[2]
    files = sorted(
        file for part in ("evaluator", "model") for file in package.glob(f"{part}/**/*.py")
    )
    machine = (
        [library.__version__ for library in (np, scipy, numba)],
        [platform.python_version(), platform.machine(), platform.libc_ver()],
        [binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()],
        sorted(item for item in os.environ.items() if item[0].startswith(_CHOOSE_INSTRUCTIONS)),
    )
    described = repr(machine).encode() + b"".join(file.read_bytes() for file in files)
    return hashlib.sha256(described).hexdigest()[:32]


def pack(content: Any) -> bytes:
    """Raises TypeError for anything that cannot travel."""
    blocks: list[bytes] = []
    tree = json.dumps(_tree(content, blocks)).encode()
    body = b"".join([tree, *blocks])
    return _HEAD.pack(zlib.crc32(body), len(tree)) + body


def unpack(parcel: bytes) -> Any:
    """Raises BadParcel."""
    try:
        checksum, tree_bytes = _HEAD.unpack_from(parcel)
        body = memoryview(parcel)[_HEAD.size :]
        if zlib.crc32(body) != checksum:
            raise ValueError("its checksum is wrong")
        return _Opener(body[tree_bytes:]).content(json.loads(bytes(body[:tree_bytes])))
    except (struct.error, ValueError, TypeError, LookupError, AttributeError, ImportError) as error:
        raise BadParcel(str(error)) from None


def _tree(content: Any, blocks: list[bytes]) -> Any:
    """A plain value stands for itself. Any other is a list that begins with its kind."""
    kind = type(content)
    if kind in _PLAIN:
        return content
    if kind is np.ndarray or isinstance(content, np.generic):
        blocks.append(content.tobytes())
        name = _numeric(content.dtype).str
        if kind is not np.ndarray:
            return ["scalar", name]
        first = content.ctypes.data - byte_bounds(content)[0] if content.size else 0
        return ["array", name, content.shape, content.strides, first, content.flags.writeable]
    if isinstance(content, np.dtype):
        return ["dtype", content.str]

    def trees(*members: Any) -> list[Any]:
        return [_tree(member, blocks) for member in members]

    if kind in (tuple, list):
        return [kind.__name__, *trees(*content)]
    if kind is dict:
        return ["dict", *trees(*content.items())]
    if kind is complex:
        return ["complex", content.real, content.imag]
    if kind is slice:
        return ["slice", *trees(content.start, content.stop, content.step)]
    if kind is partial:
        work = content.func
        return ["work", work.__module__, work.__qualname__, *trees(content.args, content.keywords)]
    if not _is_physics(kind.__module__):
        raise TypeError(f"a {kind.__qualname__} cannot go to another evaluator")
    state = tuple(content) if isinstance(content, tuple) else _lasting_fields(content)
    return ["object", kind.__module__, kind.__qualname__, *trees(state)]


def _lasting_fields(content: object) -> dict[str, Any]:
    return {
        name: field
        for name, field in vars(content).items()
        if not isinstance(getattr(type(content), name, None), cached_property)
    }


class _Opener:
    def __init__(self, blocks: memoryview) -> None:
        self._blocks = blocks

    def content(self, tree: Any) -> Any:
        match tree:
            case ["scalar", name]:
                return self._numbers(name, ())[()]
            case ["array", name, shape, strides, first, is_writeable]:
                array = _laid_out(self._numbers(name, shape), strides, first)
                array.flags.writeable = is_writeable
                return array
            case ["dtype", name]:
                return _numeric(np.dtype(name))
            case ["tuple" | "list" as kind, *members]:
                return _COLLECTIONS[kind](map(self.content, members))
            case ["dict", *items]:
                return dict(map(self.content, items))
            case ["complex", real, imaginary]:
                return complex(real, imaginary)
            case ["slice", *bounds]:
                return slice(*map(self.content, bounds))
            case ["work", module, name, arguments, keywords]:
                _physics(module)
                work = SHAREABLE[f"{module}.{name}"]
                return partial(work, *self.content(arguments), **self.content(keywords))
            case ["object", module, name, state]:
                return _object(getattr(_physics(module), name), self.content(state))
        if type(tree) not in _PLAIN:
            raise ValueError("it holds an unknown kind of value")
        return tree

    def _numbers(self, name: str, shape: Any) -> np.ndarray:
        dtype, count = _numeric(np.dtype(name)), int(np.prod(shape))
        numbers = np.frombuffer(self._blocks, dtype, count).reshape(shape)
        self._blocks = self._blocks[numbers.nbytes :]
        return numbers


def _laid_out(numbers: np.ndarray, strides: list[int], first: int) -> np.ndarray:
    """With the strides that it had, since kernels and BLAS order their sums by them."""
    steps = zip(numbers.shape, strides, strict=True)
    last = first + sum(max(0, (length - 1) * stride) for length, stride in steps)
    memory = np.empty(last + numbers.itemsize, np.uint8)
    array = np.ndarray(numbers.shape, numbers.dtype, memory, first, strides)
    array[...] = numbers
    return array


def _object(kind: Any, state: Any) -> Any:
    if not (isinstance(kind, type) and _is_physics(kind.__module__)):
        raise TypeError("it names a class that is not the evaluator's")
    if issubclass(kind, tuple):
        return tuple.__new__(kind, state)
    made: object = object.__new__(kind)
    vars(made).update(state)
    return made


def _numeric(dtype: np.dtype) -> np.dtype:
    if dtype.kind not in "biufc":
        raise TypeError(f"an array of {dtype} cannot go to another evaluator")
    return dtype


def _physics(module: str) -> Any:
    if not _is_physics(module):
        raise TypeError("it names a module that is not the evaluator's")
    return import_module(module)


def _is_physics(module: str) -> bool:
    return module.startswith(_PHYSICS) and not module.startswith(_NOT_PHYSICS)
