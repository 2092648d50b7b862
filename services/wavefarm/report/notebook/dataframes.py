"""Results as pandas tables. `attrs["units"]` gives the unit of each column that has one."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, StateError
from wavefarm.model.results.loads import PtoLoads
from wavefarm.model.results.score import Evaluation, Score, WaveField
from wavefarm.model.results.study import Study
from wavefarm.model.results.time_domain import Simulation
from wavefarm.model.results.trial import Trial
from wavefarm.model.value import Value
from wavefarm.report.notebook import columns
from wavefarm.report.notebook.subject import Subject, chosen
from wavefarm.report.sections import findings_of


def to_dataframe(results: Iterable[Value]) -> pd.DataFrame:
    """A pandas table of many results, with one row for each.

    The columns are the fields that hold one number or one text, and `layout` where there is one.
    A study's row has the figures of its best layout. `attrs["units"]` gives the columns' units.

    Args:
        results: Trials, scores, evaluations, studies or any other of wavefarm's values.

    Example:
        trials = wavefarm.to_dataframe(client.list_trials(study.id))
        scores = wavefarm.to_dataframe(evaluator.score(layout) for layout in layouts)
    """
    if isinstance(results, Value) or not isinstance(results, Iterable):
        cause = f"must be a list of results, but is one {type(results).__name__}"
        remedy = "; call its own to_dataframe()" * hasattr(results, "to_dataframe")
        raise InputError("results", cause + remedy)
    return _with_units(pd.DataFrame([_row(one, at) for at, one in enumerate(results)]))


def dataframe_of(value: Value, table: str = "", case: Case | None = None) -> pd.DataFrame:
    if isinstance(value, Score):
        return _with_units(_by_device(columns.score_columns(value)))
    if isinstance(value, WaveField):
        return _with_units(value.to_xarray().to_dataframe())
    if isinstance(value, Simulation):
        return _with_units(_simulated(value))
    make, subject = chosen(_TABLES, table, "table"), Subject.of(value, case)
    return _with_units(make(subject), subject.best.loads if subject.best else ())


def _row(value: object, place: int) -> dict[str, Any]:
    if not isinstance(value, Value):
        cause = f"must be one of wavefarm's results, but is a {type(value).__name__}"
        raise InputError(f"results[{place}]", cause)
    if isinstance(value, Trial):
        return _trial_row(value)
    if isinstance(value, Study):
        return _study_row(value)
    row = columns.scalars_of(value)
    if isinstance(value, Evaluation):
        for part in filter(None, (value.economics, value.uncertainty)):
            row |= columns.scalars_of(part)
    return row | ({"layout": value.layout} if hasattr(value, "layout") else {})


def _trial_row(trial: Trial) -> dict[str, Any]:
    """With the names that `wavefarm export trials` gives."""
    candidate, outcome = trial.candidate, trial.outcome
    figures, is_layout = outcome.score or outcome.evaluation, candidate.want != "pairs"
    row = {
        "trial": trial.number,
        "stage": candidate.stage,
        "kind": candidate.want,
        "is_counted": candidate.is_counted,
        "device_count": len(candidate.layout) if is_layout else None,
        "mean_power_w": figures.mean_power_w if figures else None,
        "q_factor": figures.q_factor if figures else None,
        "failure": outcome.failure,
        "layout": candidate.layout if is_layout else None,
    }
    if outcome.verdict and outcome.verdict.value is not None:
        row["objective_value"] = outcome.verdict.value
    return row


def _study_row(study: Study) -> dict[str, Any]:
    row = {
        "id": study.id,
        "name": study.name,
        "state": study.state,
        "created": pd.Timestamp(study.created_unix_s, unit="s", tz="UTC"),
        "evaluations": study.progress.evaluations,
    }
    best = study.result.best if study.result else study.progress.best
    for part in filter(None, (best, study.result)):
        row = row | _row(part, 0) | row
    return row


def _devices(subject: Subject) -> pd.DataFrame:
    return _by_device(columns.place_columns(subject) | columns.device_columns(subject))


def _seas(subject: Subject) -> pd.DataFrame:
    powers = {
        "isolated_power_w": subject.evaluation.isolated_sea_state_powers_w,
        "mean_power_w": subject.evaluation.sea_state_powers_w.sum(axis=1),
    }
    return pd.DataFrame(columns.sea_columns(subject.seas) | powers).rename_axis("sea")


def _loads(subject: Subject) -> pd.DataFrame:
    evaluation = subject.evaluation
    if not evaluation.loads:
        raise StateError("this result holds no motions and loads")
    devices = columns.device_numbers(evaluation.device_count)
    index = pd.MultiIndex.from_product(
        [devices, [pto.name for pto in evaluation.loads]], names=["device", "pto"]
    )
    cells = {name: values.ravel() for name, values in columns.load_columns(subject).items()}
    cells |= {f"pto_{key}": settings.ravel() for key, settings in evaluation.pto or ()}
    is_rotation = [pto.is_rotation for pto in evaluation.loads] * len(devices)
    return pd.DataFrame(cells, index).assign(is_rotation=is_rotation)


def _simulated(simulation: Simulation) -> pd.DataFrame:
    by_sea = [
        _by_device(
            {
                "mean_power_w": sea.device_powers_w,
                "mean_power_error_w": sea.device_power_errors_w,
                "q_factor": sea.device_q_factors,
                "q_factor_error": sea.device_q_factor_errors,
            }
        )
        for sea in simulation.seas
    ]
    return pd.concat(by_sea, keys=[sea.sea for sea in simulation.seas], names=["sea"])


def _by_device(cells: dict[str, Any]) -> pd.DataFrame:
    table = pd.DataFrame(cells)
    return table.set_axis(columns.device_numbers(len(table))).rename_axis("device")


def _listed(values: Sequence[Value], index: str) -> pd.DataFrame:
    table = to_dataframe(values)
    return table.set_index(index) if values else table.rename_axis(index)


def _with_units(table: pd.DataFrame, loads: tuple[PtoLoads, ...] = ()) -> pd.DataFrame:
    units = {name: columns.unit_of(name, loads) for name in (*table.index.names, *table) if name}
    table.attrs["units"] = {name: unit for name, unit in units.items() if unit}
    return table


_TABLES: dict[str, Callable[[Subject], pd.DataFrame]] = {
    "devices": _devices,
    "seas": _seas,
    "loads": _loads,
    "costs": lambda subject: _listed(subject.appraisal.parts, "name"),
    "cables": lambda subject: _listed(subject.appraisal.cables, "device"),
    "findings": lambda subject: _listed(findings_of(subject.result, subject.best), "code"),
    "trade_off": lambda subject: _listed(subject.search.trade_off, "device_count"),
    "convergence": lambda subject: _listed(subject.search.convergence, "evaluations"),
    "baselines": lambda subject: _listed(subject.search.baselines, "kind"),
}
