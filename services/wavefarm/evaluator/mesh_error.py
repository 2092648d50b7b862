"""How far the device model may put the power of one case off, and what to do about it.

The BEM stores deviations of its matrices that its meshes could not rule out
(hydrodynamics/bem/extrapolation.py). The case is scored again with each, so the error is that of
its own PTO, seas and layout.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from scipy.interpolate import make_interp_spline

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.model.case import Case
from wavefarm.model.errors import WavefarmError
from wavefarm.model.finding import Finding
from wavefarm.model.inputs.device_model import Deviation, DeviceModel, FailedCheck, MeshStudy
from wavefarm.model.physics.seas import seas_of
from wavefarm.model.results.score import Evaluation, PtoDesign
from wavefarm.model.value import Reals

# What no mesh removes: the Green function's table and its fit for finite depth. The round hulls of
# benchmarks/mesh_error.py hold it, against finite elements.
_LEAST_ERROR = 5e-4
# The next two were set by judgement. Below them, the theory itself is the larger doubt.
_ERROR_TO_WARN_OF = 0.05
_STAKE_TO_WARN_OF = 0.01
_SPLINE_SAFETY = 2.0  # on the gap between the cubic spline and the quintic
# At a resonance a deviation may leave power unchanged by chance, so this share of its force, as it
# is or in phase, counts at least. The benchmark's turned box and shallow disc hold it.
_UNCANCELLED_SHARE = 0.3
_MATRICES = tuple(Deviation.model_fields)


class _Stake(NamedTuple):
    """Shares of a lone device's yearly power."""

    affected: float  # at the frequencies where a check fails
    in_doubt: float  # the same, each weighed by how far it fails


class LoneErrors(NamedTuple):
    """Relative errors of the power of one device alone."""

    of_panels: float
    of_splines: float  # between the model's frequencies


class Scoring(Protocol):
    def lone_powers_w(self, pto: PtoDesign | None) -> Reals: ...


def with_mesh_error(
    evaluation: Evaluation,
    problem: DeviceInClimate,
    of_one_device: Callable[[], LoneErrors],
    q_change_with: Callable[[DeviceModel], float],
) -> Evaluation:
    """The evaluation with its `total_error`, and with the model's warnings weighed by power.

    Args:
        evaluation: Of the case, with the model's findings among its own.
        problem: The case's device in its climate, which gives the power at each frequency.
        of_one_device: Gives the case's `lone_errors`.
        q_change_with: Gives the relative change in the layout's q with another model.
    """
    model = problem.transfer.model
    study = model.mesh_study
    if study is None:
        return evaluation.replace(findings=(*evaluation.findings, _no_estimate(problem)))
    stakes = {check.code: _stake(check, problem) for check in study.failed_checks}
    found = [_weighed(finding, stakes) for finding in evaluation.findings]
    try:
        of_panels, of_splines = of_one_device()
        if evaluation.device_count > 1:
            deviated = _deviated(model, *((1, one) for one in study.deviations))
            of_panels += abs(q_change_with(deviated))
    except WavefarmError as error:
        return evaluation.replace(findings=(*found, _failed_estimate(study, error)))
    if of_panels > _ERROR_TO_WARN_OF:
        found.append(_large_error(of_panels, study))
    # A failed check may show a fault that meshes of every size share.
    of_panels = max([of_panels, *(stake.in_doubt for stake in stakes.values())])
    of_model = of_panels + of_splines + _share_above_band(problem) + _LEAST_ERROR
    return evaluation.replace(total_error=of_model + evaluation.numerical_error, findings=found)


def lone_errors(
    case: Case,
    model: DeviceModel,
    scorer_for: Callable[[Case, DeviceModel], Scoring],
    pto: PtoDesign | None,
) -> LoneErrors:
    """Of a model that has a mesh study. `pto` is the setting of each device, if they have one."""
    study = model.mesh_study
    assert study is not None
    lone, shares = _without_near_field(model), seas_of(case.climate).probability
    powers_w = scorer_for(case, lone).lone_powers_w(pto)

    def change(other: DeviceModel) -> float:
        """Errors of opposite sign in two seas are not trusted to cancel."""
        changes_w = scorer_for(case, other).lone_powers_w(pto) - powers_w
        return float(shares @ np.abs(changes_w)) / yearly_w

    yearly_w = float(shares @ powers_w)
    of_panels = 0.0
    for deviation in study.deviations:
        # Both signs, since power is far from linear in the matrices near a resonance.
        whole = max(change(_deviated(lone, (sign, deviation))) for sign in (1, -1))
        in_phase = np.abs(deviation.force) * np.exp(1j * np.angle(lone.force))
        forces = (lone.force + deviation.force, lone.force + in_phase)
        of_force = max(change(lone.model_copy(update={"force": force})) for force in forces)
        of_panels += max(whole, _UNCANCELLED_SHARE * of_force)
    return LoneErrors(of_panels, _SPLINE_SAFETY * change(_through_quintic(lone)))


def _without_near_field(model: DeviceModel) -> DeviceModel:
    """One device alone meets no evanescent waves, and is scored far sooner without them."""
    waves = 2 * model.max_order + 1
    return model.model_copy(
        update={
            "evanescent_modes": 0,
            "diffraction": model.diffraction[:, :waves, :waves],
            "force": model.force[:, :, :waves],
            "radiation": model.radiation[:, :waves],
        }
    )


def _deviated(model: DeviceModel, *signed: tuple[int, Deviation]) -> DeviceModel:
    matrices = {name: getattr(model, name).copy() for name in _MATRICES}
    for sign, deviation in signed:
        for name, change in deviation:
            matrices[name][:, : change.shape[1], : change.shape[2]] += sign * change
    return model.model_copy(update=matrices)


def _through_quintic(model: DeviceModel) -> DeviceModel:
    """With a frequency added in each step, from a spline of higher degree than the evaluator's."""
    knots = model.frequencies_rad_s
    if len(knots) <= 5:
        return model
    omega = np.union1d(knots, (knots[1:] + knots[:-1]) / 2)
    weights = make_interp_spline(knots, np.eye(len(knots)), k=5)(omega)
    matrices = {name: np.tensordot(weights, getattr(model, name), 1) for name in _MATRICES}
    depths_m = np.exp(np.interp(np.log(omega), np.log(knots), np.log(model.depths_m)))
    return model.model_copy(update={**matrices, "frequencies_rad_s": omega, "depths_m": depths_m})


def _share_above_band(problem: DeviceInClimate) -> float:
    """The power in waves too short for the model, if it falls as ω⁻³, as the most possible does."""
    if problem.pinned is not None:
        return 0.0
    importance, top = problem.importance(every_sea=False), problem.transfer.knots[-1]
    omega = np.geomspace(top, 4 * top, 30)
    return sum(
        response.mean_power[-1]
        * float(np.trapezoid(group.density(omega, importance) * (top / omega) ** 3, omega))
        for group, response in zip(problem.groups, problem.responses, strict=True)
        if not group.is_regular
    )


def _power_by_frequency(problem: DeviceInClimate) -> tuple[Reals, Reals]:
    """(Q,) frequencies in rad/s, and the share of a lone device's yearly power at each."""
    weights = problem.importance(every_sea=False)
    parts: list[np.ndarray] = []
    for group, response in zip(problem.groups, problem.responses, strict=True):
        if group.is_regular:
            parts.append(np.bincount(group.shape_of, weights[group.rows] * response.mean_powers_w))
        else:
            density = group.density(response.omega, weights)
            parts.append(response.mean_power * response.weights * density)
    powers = np.concatenate(parts)
    return np.concatenate([one.omega for one in problem.responses]), powers / powers.sum()


def _stake(check: FailedCheck, problem: DeviceInClimate) -> _Stake:
    (omega, shares), knots = _power_by_frequency(problem), problem.transfer.knots
    return _Stake(
        affected=float(shares @ np.interp(omega, knots, check.misses > 0)),
        in_doubt=float(shares @ np.interp(omega, knots, check.misses.clip(0, 1))),
    )


def _weighed(finding: Finding, stakes: dict[str, _Stake]) -> Finding:
    """A check that fails only where there is little power becomes a note, with no remedy."""
    if (stake := stakes.get(finding.code)) is None:
        return finding
    weight = (
        f"This concerns waves that give {stake.affected:.1%} of the power, "
        f"and puts about {stake.in_doubt:.1%} of the year's power at stake."
    )
    cause, _, remedy = finding.message.partition(". ")
    if stake.in_doubt > _STAKE_TO_WARN_OF:
        return finding.replace(message=f"{cause}. {weight} {remedy}")
    return finding.replace(message=f"{cause}. {weight}", severity="note")


def _large_error(error: float, study: MeshStudy) -> Finding:
    message = (
        f"The panels leave {error:.1%} of the year's power in doubt, as meshes of three sizes "
        f"show. {study.remedy}"
    )
    return Finding(code="mesh_error", message=message)


def _no_estimate(problem: DeviceInClimate) -> Finding:
    message = (
        "The mesh error is unknown, and is often 1 % or more: this device model was imported, or "
        "made by an earlier wavefarm, and holds no estimate of it. "
    )
    if problem.case.device.parts:
        message += "Evaluate the case anew, on services of this version, for a model that does."
    else:
        message += "Give the device's hull to get one."
    return Finding(code="mesh_error_unknown", message=message, severity="note")


def _failed_estimate(study: MeshStudy, error: WavefarmError) -> Finding:
    message = (
        "The mesh error is unknown, and may be large: with matrices that the meshes cannot rule "
        f"out, the case could not be scored ({error}). {study.remedy}"
    )
    return Finding(code="mesh_error_unknown", message=message)
