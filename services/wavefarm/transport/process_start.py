"""What makes one of wavefarm's own processes start sooner. It imports nothing that is slow.

These change the whole process, so they are never applied to a program that imports wavefarm.
"""

import atexit
import ctypes
import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "NUMBA")
_PR_SET_PDEATHSIG = 1
# Imports make some 400,000 lasting objects, which Python's own threshold of 700 has it search again
# and again. This one is set by judgement, and benchmarks/start_up.py holds what it gains.
_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
_USUAL_THRESHOLDS = gc.get_threshold()
# SciPy asks for every attribute of NumPy, which imports these at a cost of 0.1 s.
_UNUSED_PARTS_OF_NUMPY = ("f2py", "testing")
# Its decorator `xp_capabilities` parses each function's docstring, only to add a table to it, at a
# cost of 0.15 s. The decorator is private, so it is left alone in versions that were not read.
_SCIPY_THAT_REWRITES_DOCSTRINGS = "1.17."


def ask_for_one_thread() -> None:
    """Of the numerical libraries that are yet to load, here and in child processes."""
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in _THREAD_COUNTS})


def die_with(parent_id: int) -> None:
    """On Linux, the kernel then ends this process when its parent ends, whatever it is doing."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent_id:
        sys.exit()


def collect_garbage_seldom() -> None:
    """While modules are imported. Call `collect_garbage_as_usual` before any long work."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Searching every module for garbage would take most of the time left before the exit.
    atexit.register(gc.freeze)


def collect_garbage_as_usual() -> None:
    """What exists now is never searched again, so forked processes can share its memory."""
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)


def lighten_imports() -> None:
    """Spare the libraries some work that no computation needs. Call it before importing them."""
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # it would search every package
    import numpy as np
    import scipy

    for name in _UNUSED_PARTS_OF_NUMPY:
        if f"numpy.{name}" not in sys.modules:
            setattr(np, name, _Deferred(f"numpy.{name}"))
    if scipy.__version__.startswith(_SCIPY_THAT_REWRITES_DOCSTRINGS):
        array_api: Any = import_module("scipy._lib._array_api")
        array_api.xp_capabilities = lambda **_: lambda function: function


@contextmanager
def deferring(module: str, *functions: str) -> Iterator[None]:
    """Imports inside may take those functions from `module`, which loads when one is called.

    Taking anything else from it raises ImportError, so no module is left with a wrong object.
    """
    if module in sys.modules:
        yield
        return
    stand_in = sys.modules[module] = ModuleType(module)
    for name in functions:
        setattr(stand_in, name, partial(_call_deferred, module, name))
    try:
        yield
    finally:
        del sys.modules[module]


def _call_deferred(module: str, name: str, /, *arguments: Any, **keywords: Any) -> Any:
    return getattr(import_module(module), name)(*arguments, **keywords)


def skip_numbas_extensions() -> None:
    """Once numba is imported. It would search every package for them, and our kernels use none."""
    if entry_points := sys.modules.get("numba.core.entrypoints"):
        vars(entry_points)["_already_initialized"] = True


class _Deferred(ModuleType):
    """Stands for a module, and imports it when something in it is used."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)
