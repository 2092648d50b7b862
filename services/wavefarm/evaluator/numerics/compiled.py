"""How kernels are compiled, and the one BLAS thread that keeps answers repeatable."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from threadpoolctl import ThreadpoolController

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # Sums may be reordered for SIMD, but NaN and infinity must stay visible.
    "fastmath": {"contract", "reassoc", "nsz", "arcp"},
}
# `_QuickCache` relies on numba's insides. tests/cli/test_start_up.py holds it for these versions.
_VERSIONS_WITH_QUICK_LOADING = {(0, 68)}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the result on disk where some folder is writable."""
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):
        compiled.enable_caching()
        if numba.version_info.short in _VERSIONS_WITH_QUICK_LOADING:
            compiled._cache.__class__ = _QuickCache
    return compiled


class _QuickCache(FunctionCache):
    """Loads a kernel without first setting up the compiler, which takes 0.25 s.

    Machine code needs only numba's runtime. Where none is stored, the compiler sets itself up.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


class _BlasLimit:
    """The limit holds for the whole process, so only the last thread to leave lifts it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._limit = ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._users == 0:
                # Only as a context does threadpoolctl let another thread set the limit later.
                self._limit.enter_context(_thread_pools().limit(limits=1))
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    self._limit.close()


one_blas_thread = _BlasLimit()
