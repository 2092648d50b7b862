"""Scoring in the command's own process, unless it has a --server. Only a BEM starts services."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from typing import TYPE_CHECKING, TypeVar

from wavefarm.cli.connection import connect
from wavefarm.cli.console import announce
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.local.alongside import alongside
from wavefarm.local.cores import core_count
from wavefarm.transport.process_start import (
    ask_for_one_thread,
    collect_garbage_as_usual,
    lighten_imports,
)

if TYPE_CHECKING:
    from wavefarm.client import Client
    from wavefarm.local.evaluator import LocalEvaluator
    from wavefarm.model.case import Case
    from wavefarm.model.inputs.device_model import DeviceModel

T = TypeVar("T")

# By judgement: each thread holds one frequency's matrix, so more would trade memory for time.
_MAX_THREADS = 4


def prepared(read_input: Callable[[], T], server: str | None) -> T:
    """What `read_input` gives. Meanwhile the evaluator is loaded, on another core."""
    ask_for_one_thread()
    lighten_imports()
    import_module("wavefarm.model.geometry.rules")  # and with it most of what both jobs import
    given = alongside(read_input, _load_evaluator) if server is None else read_input()
    collect_garbage_as_usual()
    return given


def _load_evaluator() -> None:
    import_module("wavefarm.local.evaluator")


def kept_model(case: "Case", server: str | None) -> "DeviceModel | None":
    """The model that this machine has for the case. A server finds its own."""
    from wavefarm.local.model_cache import model_folder, stored_model

    if server is not None:
        return None
    model = stored_model(case)
    if model is not None and case.device.model is not None:
        model_folder().put_imported(model)  # so that the result's device_model_id can be used
    return model


def computed_model(case: "Case") -> "DeviceModel":
    from wavefarm.local.model_cache import model_from_services

    announce("Computing the device model, which is then stored")
    with ProgressDisplay("Device model") as display:
        return model_from_services(case, display.show)


def evaluator(
    case: "Case", kept: "DeviceModel | None", server: str | None
) -> AbstractContextManager["Client | LocalEvaluator"]:
    """`kept` is what `kept_model` gave."""
    if server is not None:
        return connect(server)

    from wavefarm.local.evaluator import LocalEvaluator

    threads = min(core_count(), _MAX_THREADS)
    return nullcontext(LocalEvaluator(kept or computed_model(case), threads))
