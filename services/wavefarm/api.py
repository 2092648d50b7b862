"""The services' jobs as plain functions that run inside this process, for notebooks."""

import os
import secrets
import time
from collections.abc import Callable, Sequence

from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from wavefarm.economics.checks import check_costs
from wavefarm.evaluator.scorer import Scorer
from wavefarm.evaluator.time_domain.simulation import simulate
from wavefarm.files.cases.reader import load_case
from wavefarm.files.places import layout as layout_files
from wavefarm.files.text import FilePath
from wavefarm.local.evaluator import evaluated
from wavefarm.local.model_cache import cached_model, stored_model
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, WavefarmError
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.model_spec import model_spec
from wavefarm.model.results.endings import answered
from wavefarm.model.results.judging import Caller, Criterion, CriterionGradient
from wavefarm.model.results.result import Improvement
from wavefarm.model.results.score import BestDamping, Evaluation, PtoDesign, Score
from wavefarm.model.results.study import Progress, Study
from wavefarm.model.results.time_domain import Simulation
from wavefarm.model.results.trial import Candidate, Outcome, Trial
from wavefarm.model.results.tuning import TuningGoal
from wavefarm.model.value import Reals
from wavefarm.optimiser.loop import check_search, evaluation_budget, run_search
from wavefarm.transport.versions import software_versions


class Evaluator:
    """A case, prepared once, that scores layouts in this process. Threads may share one.

    Making it computes the device model, unless that is stored already. Each method raises
    InputError for a layout in which two hulls' circles overlap. A score does not check the site's
    rules, and an evaluation reports those that are broken.

    Args:
        case: As `load_case` gives it, or the path of a case file. It needs no site.

    Example:
        evaluator = wavefarm.Evaluator("examples/ile-d-yeu/case.yaml")
        print(evaluator.score([(0, 0), (0, 65)]).q_factor)
    """

    def __init__(self, case: Case | FilePath) -> None:
        case = _case_of(case)
        check_costs(case)
        self._scorer = Scorer(case, _device_model(case))

    def score(self, layout: ArrayLike, *, pto: PtoDesign | None = None) -> Score:
        """The layout's yearly power and q, within `numerics.accuracy`.

        Args:
            layout: (N, 2) device centres in metres, or a table with columns x_m and y_m.
            pto: A PTO setting for each device, such as a study's `result.best.pto`.

        Example:
            print(evaluator.score([(0, 0), (0, 65)]).mean_power_w)
        """
        return self._scorer.score(layout, pto=pto)

    def gradient(self, layout: ArrayLike, *, pto: PtoDesign | None = None) -> Score:
        """A score with `gradient_w_m`, the (N, 2) derivative of its power by every position.

        Args:
            layout: (N, 2) device centres in metres, or a table with columns x_m and y_m.
            pto: A PTO setting for each device, such as a study's `result.best.pto`.

        Example:
            uphill = evaluator.gradient([(0, 0), (0, 65)]).gradient_w_m
        """
        return self._scorer.score(layout, gradient=True, pto=pto)

    def evaluate(
        self, layout: ArrayLike, *, wave_field: bool = False, pto: PtoDesign | None = None
    ) -> Evaluation:
        """The figures to report, from a finer grid, with their errors, loads and costs.

        Args:
            layout: (N, 2) device centres in metres, or a table with columns x_m and y_m.
            wave_field: Whether to add the wave heights round the farm.
            pto: A PTO setting for each device, such as a study's `result.best.pto`.

        Example:
            print(evaluator.evaluate([(0, 0), (0, 65)]).annual_energy_wh)
        """
        return evaluated(self._scorer, layout, wave_field, pto)

    def simulate(
        self, layout: ArrayLike, seas: Sequence[int], *, seed: int = 0, pto: PtoDesign | None = None
    ) -> Simulation:
        """A small layout solved in the time domain, with its drag and force limits as they are.

        Args:
            layout: (N, 2) device centres in metres, or a table with columns x_m and y_m.
            seas: Places in the climate's list of seas, counted from 0.
            seed: Of the waves' random phases and directions.
            pto: A PTO setting for each device, such as a study's `result.best.pto`.

        Example:
            simulation = evaluator.simulate([(0, 0), (0, 65)], seas=[0])
        """
        return simulate(self._scorer.case, self._scorer.model, layout, seas, seed, pto)


def load_layout(
    path: FilePath,
    case: Case | FilePath | None = None,
    *,
    crs: str | None = None,
    feature: int | str | dict[str, str] | None = None,
) -> Reals:
    """Read device positions, as an (N, 2) array in metres.

    Args:
        path: A table, GeoJSON, WKT, a shapefile or an earlier result.json.
        case: A case or its file. Longitudes and latitudes are projected as its site was.
        crs: The file's coordinate system, such as "EPSG:4326", where the file does not say.
        feature: Which of the file's features to read: a number, a name, or attributes to match.

    Example:
        layout = wavefarm.load_layout("examples/ile-d-yeu/layout.csv", case)
    """
    if case is None:
        return layout_files.load_layout(path, crs=crs, feature=feature).positions_m
    return layout_files.case_with_layout(_case_of(case), path, crs=crs, feature=feature)[1]


def evaluate(
    case: Case | FilePath,
    layout: ArrayLike | FilePath,
    *,
    wave_field: bool = False,
    pto: PtoDesign | None = None,
) -> Evaluation:
    """The figures to report for one layout. For many layouts, an `Evaluator` is far quicker.

    Args:
        case: As `load_case` gives it, or the path of a case file.
        layout: (N, 2) device centres in metres, x east and y north, or a table with columns x_m
            and y_m, or the path of a layout file. PTO settings in that file count, unless `pto`
            is given.
        wave_field: Whether to add the wave heights round the farm.
        pto: A PTO setting for each device, such as a study's `result.best.pto`.

    Example:
        print(wavefarm.evaluate(case, [(0, 0), (0, 65), (60, 30)]).q_factor)
    """
    case = _case_of(case)
    if isinstance(layout, str | os.PathLike):
        case, layout, saved_pto = layout_files.case_with_design(case, layout)
        pto = saved_pto if pto is None else pto
    # A bad layout is refused before the BEM starts.
    positions = checked_layout(layout, case.device.radius_m)
    return Evaluator(case).evaluate(positions, wave_field=wave_field, pto=pto)


def best_damping(case: Case | FilePath, *, tuning: TuningGoal | None = None) -> BestDamping:
    """The PTO damping that gives one isolated device the most yearly power.

    Args:
        case: As `load_case` gives it, or the path of a case file.
        tuning: Given, the answer's `tuning` holds each PTO's best damping and stiffness too.

    Example:
        print(wavefarm.best_damping(case).scale)
    """
    case = _case_of(case)
    return Scorer(case, _device_model(case)).best_damping(tuning)


def optimise(
    case: Case | FilePath,
    *,
    on_progress: Callable[[Study], object] | None = None,
    objective: Criterion | None = None,
    constraints: Sequence[Criterion] = (),
    objective_gradient: CriterionGradient | None = None,
) -> Study:
    """Run a search on one core. The study is returned, not stored.

    Each function is called once for each scored layout, with the (N, 2) layout in metres and its
    `Score`. One that raises, or gives no finite number, fails that trial and not the search.

    Args:
        case: As `load_case` gives it, or the path of a case file. It needs a site.
        on_progress: Called with the study after each batch of trials.
        objective: A function to maximise, in place of the case's objective. The case's minimum q
            then applies only if the case gives one.
        constraints: Functions that must each give 0 or more, besides the case's own rules.
        objective_gradient: Gives the objective's (N, 2) derivative by each position, for which
            it can use `score.gradient_w_m`. Without it, `free` estimates that derivative.

    Raises:
        NoFeasibleLayoutError: If no layout keeps every rule. Its `study` holds the nearest miss.

    Example:
        def profit(layout, score):
            return 0.9 * score.mean_power_w - 100_000 * len(layout)

        def within_300_m(layout, score):
            return 300 - np.ptp(layout[:, 0])

        study = wavefarm.optimise(case, objective=profit, constraints=[within_300_m])
    """
    caller = Caller(objective, constraints, objective_gradient)
    case = caller.searching(_case_of(case))
    check_search(case, case.device.radius_m)
    started = time.time()
    model = _device_model(case)
    scorer = Scorer(case, model)
    study = Study(
        id=secrets.token_hex(8),
        name=case.name,
        state="searching",
        created_unix_s=started,
        updated_unix_s=started,
        progress=Progress(max_evaluations=evaluation_budget(case)),
        device_model_id=model.id,
        versions=software_versions(),
    )

    def score_batch(candidates: Sequence[Candidate]) -> list[Outcome]:
        nonlocal study
        outcomes = [_answer(scorer, candidate) for candidate in candidates]
        if case.search.has_caller:
            outcomes = list(map(caller.judged, candidates, outcomes))
        trials = [
            Trial(number=study.progress.trials + place, candidate=candidate, outcome=outcome)
            for place, (candidate, outcome) in enumerate(zip(candidates, outcomes, strict=True), 1)
        ]
        study = study.replace(progress=study.progress.after(trials))
        if on_progress:
            on_progress(study)
        return outcomes

    def on_improvement(best: Improvement) -> None:
        nonlocal study
        study = study.replace(progress=study.progress.improved(best))

    with threadpool_limits(1):
        result = run_search(case, model.radius_m, score_batch, on_improvement)
    return answered(
        study.replace(state="finished", updated_unix_s=time.time(), case=case, result=result)
    )


def _answer(scorer: Scorer, candidate: Candidate) -> Outcome:
    try:
        return scorer.answer(candidate)
    except WavefarmError as error:
        return Outcome(failure=str(error))


def _case_of(given: Case | FilePath) -> Case:
    if isinstance(given, Case):
        return given
    if isinstance(given, str | os.PathLike):
        return load_case(given)
    cause = f"must be a Case or the path of a case file, but is a {type(given).__name__}"
    raise InputError("case", cause)


def _device_model(case: Case) -> DeviceModel:
    return stored_model(case) or cached_model(model_spec(case))
