"""Design wave farms. The names in `__all__`, and `wavefarm.dtocean`, are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wavefarm.api import Evaluator, best_damping, evaluate, load_layout, optimise
    from wavefarm.client import Client
    from wavefarm.files.cases.reader import load_case
    from wavefarm.local.cluster import local_services
    from wavefarm.model.case import Case
    from wavefarm.model.errors import (
        AccessError,
        BusyError,
        InputError,
        LimitError,
        NoFeasibleLayoutError,
        NotFoundError,
        NumericalError,
        StateError,
        UnavailableError,
        WavefarmError,
    )
    from wavefarm.model.results.score import Evaluation, Score
    from wavefarm.model.results.study import Study
    from wavefarm.model.results.tuning import TuningGoal
    from wavefarm.report.html import write_report
    from wavefarm.report.notebook.dataframes import to_dataframe

__all__ = [
    "AccessError",
    "BusyError",
    "Case",
    "Client",
    "Evaluation",
    "Evaluator",
    "InputError",
    "LimitError",
    "NoFeasibleLayoutError",
    "NotFoundError",
    "NumericalError",
    "Score",
    "StateError",
    "Study",
    "TuningGoal",
    "UnavailableError",
    "WavefarmError",
    "best_damping",
    "evaluate",
    "load_case",
    "load_layout",
    "local_services",
    "optimise",
    "to_dataframe",
    "write_report",
]

# Loaded on first use, so that a service does not pay for the caller's side.
_HOMES = {
    "Case": "model.case",
    "Client": "client",
    "Evaluation": "model.results.score",
    "Evaluator": "api",
    "Score": "model.results.score",
    "Study": "model.results.study",
    "TuningGoal": "model.results.tuning",
    "best_damping": "api",
    "evaluate": "api",
    "load_case": "files.cases.reader",
    "load_layout": "api",
    "local_services": "local.cluster",
    "optimise": "api",
    "to_dataframe": "report.notebook.dataframes",
    "write_report": "report.html",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("wavefarm")
    if name not in __all__:
        raise AttributeError(f"module 'wavefarm' has no attribute '{name}'")
    return getattr(import_module(f"wavefarm.{_HOMES.get(name, 'model.errors')}"), name)


def __dir__() -> list[str]:
    return __all__
