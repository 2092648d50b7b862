"""A device model at any frequency of its band, turned to any heading."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from wavefarm.evaluator.numerics.partial_waves import log_hankel_moduli
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.physics.dispersion import evanescent_wavenumbers, wavenumbers
from wavefarm.model.physics.dynamics import Dynamics
from wavefarm.model.value import Complexes, Reals

# Frequencies that went through a file as periods come back a little changed.
_BAND_SLACK = 1e-6
# How far a ready model's water may be from the case's.
_WATER_SLACK = {"depth_m": 0.01, "density_kg_m3": 1e-3, "gravity_m_s2": 2e-3}


@dataclass(frozen=True)
class Matrices:
    """D, G and R of DeviceModel at F frequencies, in the site's axes."""

    diffraction: Complexes  # (F, W, W)
    force: Complexes  # (F, n, W)
    radiation: Complexes  # (F, W, n)


class TransferMatrices:
    """Cubic splines in ω through a model's matrices."""

    def __init__(self, model: DeviceModel, case: Case) -> None:
        _check_water(case, model)
        self.model, numerics = model, case.numerics
        self.knots = model.frequencies_rad_s
        self.max_order = _at_most(model.max_order, numerics.max_order)
        self.evanescent_modes = _at_most(model.evanescent_modes, numerics.evanescent_modes)
        self.is_evanescent_pinned = numerics.evanescent_modes is not None
        self.orders = np.arange(-self.max_order, self.max_order + 1)
        count = len(self.knots)
        self._spline = CubicSpline(self.knots, np.eye(count)) if count > 1 else None
        first_waves = np.arange(self.evanescent_modes + 1) * (2 * model.max_order + 1)
        kept = (first_waves[:, None] + self.orders + model.max_order).ravel()
        envelope = self._envelope(self.knots, self.evanescent_modes)
        diffraction = model.diffraction[:, kept[:, None], kept]
        self._diffraction = envelope[:, :, None] * diffraction * envelope[:, None, :]
        self._force = model.force[:, :, kept] * envelope[:, None, :]
        self._radiation = envelope[:, :, None] * model.radiation[:, kept]

    @property
    def memory_bytes(self) -> int:
        return self._diffraction.nbytes + self.model.diffraction.nbytes

    def holds(self, omega: Reals) -> np.ndarray:
        low, high = self.knots[0] * (1 - _BAND_SLACK), self.knots[-1] * (1 + _BAND_SLACK)
        return (low <= omega) & (omega <= high)

    def check_band(self, omega: Reals, field: str) -> None:
        outside = omega[~self.holds(omega)]
        if len(outside):
            band = f"{self.knots[0]:.4g} to {self.knots[-1]:.4g} rad/s"
            raise InputError(field, f"{outside[0]:.4g} is outside the device model's band, {band}")

    def wavenumbers(self, omega: Reals, modes: int = 0) -> Complexes:
        """(F, modes + 1) rad/m: k, then iκ of each evanescent mode."""
        gravity = self.model.water.gravity_m_s2
        depth = np.exp(np.interp(np.log(omega), np.log(self.knots), np.log(self.model.depths_m)))
        progressive = wavenumbers(omega, depth, gravity)[:, None]
        return np.hstack([progressive, 1j * evanescent_wavenumbers(omega, depth, gravity, modes)])

    def coefficients(self, omega: Reals) -> tuple[Reals, Reals]:
        """(F, n, n) added mass and radiation damping."""
        weights = self._weights(omega)
        return _blend(weights, self.model.added_mass), _blend(weights, self.model.radiation_damping)

    def impedance(self, omega: Reals, dynamics: Dynamics, radiation: complex = 1) -> Complexes:
        """(F, n, n) Z = -ω²(M + A) - iω(radiation·B + B_pto + B_extra) + K."""
        return next(self.impedances(omega, [dynamics], radiation))

    def impedances(
        self, omega: Reals, each: Iterable[Dynamics], radiation: complex = 1
    ) -> Iterator[Complexes]:
        """The `impedance` with each of several dynamics, which share the interpolation."""
        added_mass, damping = self.coefficients(omega)
        w = omega[:, None, None]
        for dynamics in each:
            total = radiation * damping + dynamics.pto_damping + dynamics.extra_damping
            reactance = dynamics.stiffness - w**2 * (dynamics.mass + added_mass)
            yield np.asarray(reactance - 1j * w * total, np.complex128)

    def force(self, omega: Reals, hull_angle: float) -> Complexes:
        """(F, n, 2M + 1) G for the progressive waves."""
        turn = np.exp(1j * hull_angle * self.orders) / self._envelope(omega, 0)
        return _blend(self._weights(omega), self._force[:, :, : len(self.orders)]) * turn[:, None]

    def matrices(self, omega: Reals, modes: int, hull_angle: float) -> Matrices:
        """With that many evanescent modes, for a hull whose +x axis is at `hull_angle`."""
        weights, size = self._weights(omega), (modes + 1) * len(self.orders)
        # Turning by γ multiplies incoming order n by e^{inγ} and outgoing order m by e^{-imγ}.
        turn = np.tile(np.exp(1j * hull_angle * self.orders), modes + 1)
        incoming = np.asarray(turn / self._envelope(omega, modes), np.complex128)[:, None, :]
        outgoing = incoming.conj().transpose(0, 2, 1)
        return Matrices(
            outgoing * _blend(weights, self._diffraction[:, :size, :size]) * incoming,
            _blend(weights, self._force[:, :, :size]) * incoming,
            outgoing * _blend(weights, self._radiation[:, :size]),
        )

    def is_axisymmetric(self, tolerance: float) -> bool:
        """Whether turning the device changes nothing, as for a round buoy in heave."""
        size = len(self.orders)
        diffraction = np.abs(self.model.diffraction)
        middle = self.model.max_order
        kept = slice(middle - self.max_order, middle - self.max_order + size)
        coupled = diffraction[:, kept, kept] * (1 - np.eye(size))
        force = np.abs(self.model.force[:, :, kept]).max(axis=0)
        turning_force = force[:, self.orders != 0].max(axis=1, initial=0)
        return bool(
            coupled.max() <= tolerance and (turning_force <= tolerance * force.max(axis=1)).all()
        )

    def _weights(self, omega: Reals) -> Reals:
        if self._spline is None:
            return np.ones((len(omega), 1))
        return self._spline(omega)

    def _envelope(self, omega: Reals, modes: int) -> Reals:
        """(F, W) |H_m(kR)|, which takes the steep power law of long waves out of the splines.

        It would blow up the noise in the high orders of an imported model, which goes without.
        """
        if self.model.panel_count == 0:
            return np.ones((len(omega), (modes + 1) * len(self.orders)))
        z = self.wavenumbers(omega, modes) * self.model.radius_m
        logs = log_hankel_moduli(z, self.max_order)[:, :, np.abs(self.orders)]
        return np.exp(logs).reshape(len(omega), -1)


def solve_motion(impedance: Complexes, force: Complexes) -> Complexes:
    """X = Z⁻¹G."""
    try:
        return np.asarray(np.linalg.solve(impedance, force), np.complex128)
    except np.linalg.LinAlgError:
        cause = "some motion has no mass, damping or stiffness, so it cannot be solved for"
        raise InputError("device", cause) from None


def power_rows(dynamics: Dynamics) -> Reals:
    """(rank of B_pto, n) rows L, such that the mean power ½ ω² ξᴴ B_pto ξ is |ω L ξ|², in W."""
    damping = (dynamics.pto_damping + dynamics.pto_damping.T) / 2
    # Translations and rotations have different units, so the rank is judged after scaling.
    units = np.sqrt(np.where(np.diag(damping) > 0, np.diag(damping), 1.0))
    values, vectors = np.linalg.eigh(damping / np.outer(units, units))
    kept = values > 1e-12
    return np.sqrt(values[kept] / 2)[:, None] * vectors[:, kept].T * units


def _blend(weights: Reals, stack: np.ndarray) -> np.ndarray:
    flat = np.ascontiguousarray(stack).reshape(len(stack), -1)
    return (weights @ flat.view(np.float64)).view(stack.dtype).reshape(-1, *stack.shape[1:])


def _at_most(held: int, pinned: int | None) -> int:
    return held if pinned is None else min(held, pinned)


def _check_water(case: Case, model: DeviceModel) -> None:
    for key, slack in _WATER_SLACK.items():
        given, held = getattr(case.water, key), getattr(model.water, key)
        if not math.isclose(given, held, rel_tol=slack):
            raise InputError(
                f"water.{key}",
                f"is {given:g}, but the device model was made for {held:g}; "
                "use that value, or a model made for this water",
            )
