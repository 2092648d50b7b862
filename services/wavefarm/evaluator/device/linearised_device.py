"""A device whose dampers differ from sea to sea and from device to device, before any layout.

The array is solved once, at a reference: in each group, the mean of the dampers that one device
alone has. Its outputs are the ports' velocities. They are scaled so that the sum of their variances
is in watts and about the size of the power, and that sum stands in for the power wherever grids and
ranks are chosen. Those also allow for the softest and the hardest dampers, as variants.
"""

from dataclasses import replace

import numpy as np

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.isolated import (
    Response,
    each_variant,
    squared_amplitudes,
    variant_powers,
)
from wavefarm.evaluator.device.linearisation import Dampers
from wavefarm.evaluator.device.lone_network import LoneNetwork, lone_network
from wavefarm.evaluator.device.ports import Ports, as_single_dampers
from wavefarm.evaluator.device.pto_settings import (
    PtoSpan,
    PtoValues,
    is_idle,
    own_settings,
    pto_rows,
    with_elements,
)
from wavefarm.evaluator.device.sea_groups import Indices, SeaGroup, Variant
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.device.year import Accounting, Year, solve_year
from wavefarm.model import limits
from wavefarm.model.case import Case
from wavefarm.model.physics.dynamics import Dynamics
from wavefarm.model.value import Reals

# By judgement, and held by benchmarks/nonlinear_accuracy.py:
_LONE_SHARE = 0.01  # of numerics.accuracy, for the iteration of one device alone
_MIN_PORT_SHARE = 0.25  # what a port that absorbs nothing counts for, against all that do
_STROKE_SHARE = 0.1  # what the motions count for under a stroke limit, against the power
_UNDRIVEN = (
    1e-6  # a port with less of the largest's apparent power, as a round hull's yaw, is noise
)


class LinearisedDevice(DeviceInClimate):
    """Its powers are those of one device alone under drag and limits, at the middle of `span`.

    Args:
        case: The device and its climate.
        transfer: Its hydrodynamics.
        band: As a DeviceInClimate's.
        span: The PTO settings to be ready for. None is the case's own.
        observed: (R, n) rows whose motion is wanted in every sea. Grids then serve that.
        is_linear: Whether to leave out the drag and the force limits.
    """

    def __init__(
        self,
        case: Case,
        transfer: TransferMatrices,
        band: tuple[float, float] | None = None,
        span: PtoSpan | None = None,
        observed: Reals | None = None,
        is_linear: bool = False,
    ) -> None:
        super().__init__(case, transfer, band, span.middle if span else None)
        self._is_observed, self._extremes = observed is not None, span.extremes if span else ()
        self._accounting = Accounting(
            self.seas.probability, case.device.efficiency or 1.0, self.rating_w
        )
        dampers = self._own_dampers(span, observed, is_linear)
        self.is_fixed = dampers.ports.is_linear and not self._extremes
        """Whether every device keeps the reference, so that nothing needs iterating."""
        self._lone = self._lone_network(dampers.ports)
        self._take_reference(self._solved(dampers))
        self.lone = self._solved(self._dampers)
        """The year of one device alone."""
        self._take_powers()

    @property
    def ports(self) -> Ports:
        return self._dampers.ports

    @property
    def memory_bytes(self) -> int:
        return super().memory_bytes + self._lone.memory_bytes

    def alone(self, settings: PtoValues, gradient: bool = False, stroke: bool = False) -> Year:
        """N devices out of each other's reach, with (P, N) or (S, P, N) settings in the span.

        With `gradient`, that of their power, and with `stroke` too, that of their worst stroke.
        """
        guess = replace(self.lone, dampers=self._dampers.with_settings(settings))
        return self._iterated(guess, gradient, stroke)

    def importance(self, every_sea: bool) -> Reals:
        """As a DeviceInClimate's, for each watt of error in the sum of the ports' variances."""
        sizes_w = np.where(self.sizes_w > 0, self.sizes_w, np.inf)
        probability = self.seas.probability
        of_motions = probability / (probability @ self.sizes_w) + 1 / (len(sizes_w) * sizes_w)
        if self._is_observed:
            return of_motions / 2
        of_power = super().importance(every_sea) * self._all_round_w / sizes_w
        return of_power + _STROKE_SHARE * self.ports.has_stroke_limit * of_motions

    def _own_dampers(
        self, span: PtoSpan | None, observed: Reals | None, is_linear: bool
    ) -> Dampers:
        """Against the groups' own dynamics, in which no force is clipped and there is no drag."""
        device, rows = self.case.device, pto_rows(self.case.device)
        is_running = ~is_idle(device, self.seas)[:, None]
        given = span.middle if span else own_settings(device, self.seas)
        damping = is_running * np.asarray(given.damping)
        stiffness = np.broadcast_to(given.stiffness, damping.shape)
        by_dynamics = _seas_by_dynamics(self.groups)
        left_over = [
            one.pto_damping - rows.T * damping[seas[0]] @ rows for one, seas in by_dynamics.items()
        ]
        sizes = np.sqrt(np.max([np.abs(np.diag(one.pto_damping)) for one in by_dynamics], axis=0))
        meters, meter_dampings = as_single_dampers(np.array(left_over), np.where(sizes, sizes, 1))
        ports = Ports.of(
            device, self.transfer.model, meters, rows[:0] if observed is None else observed
        )
        metered = np.zeros((len(self.seas), len(ports), 1))
        for seas, dampings in zip(by_dynamics.values(), meter_dampings, strict=True):
            metered[seas, :, 0] = dampings @ ports.meters**2
        settings = PtoValues(damping[..., None], stiffness[..., None])
        return Dampers(
            ports=ports.without_drag_or_limits() if is_linear else ports,
            is_regular=self.seas.is_regular[:, None, None],
            is_running=is_running[..., None],
            settings=settings,
            reference=PtoValues(*(ports.ptos.T**2 @ part for part in settings)),
            metered=metered,
        )

    def _take_reference(self, lone: Year) -> None:
        """Scale the ports, and move each group to the mean of the dampers that `lone` has in it."""
        dampers, [velocities, _] = lone.dampers, lone.variances[..., 0]
        equivalent = lone.equivalent
        scales = self._port_scales(equivalent.absorbing[..., 0] * velocities)
        ports, departures = dampers.ports.scaled(scales), equivalent.departures[..., 0]
        # Seas of no probability must still give a mean.
        weights = (self.seas.probability[:, None] + 1e-12) * velocities + 1e-200
        added, changes = np.zeros(departures.shape), {}
        for dynamics, seas in _seas_by_dynamics(self.groups).items():
            added[seas] = mean = np.average(departures[seas], axis=0, weights=weights[seas])
            reference = with_elements(dynamics, dampers.ports.rows, mean, 0 * mean)
            variants = self._variants(dynamics, dampers, departures[seas], seas[0])
            changes[dynamics] = reference, (Variant(reference), *variants) if variants else ()
        groups = []
        for group in self.groups:
            reference, variants = changes[group.dynamics]
            groups.append(replace(group, dynamics=reference, ports=ports.rows, variants=variants))
        weighted = map(self._with_variant_weights, groups, self.responses_of(groups))
        self.groups, self.responses = map(list, zip(*weighted, strict=True))
        squares, (damping, stiffness) = scales[:, None] ** 2, dampers.reference
        on_ports = PtoValues((damping + added[..., None]) / squares, stiffness / squares)
        self._dampers = replace(
            dampers, ports=ports, reference=on_ports, metered=dampers.metered / squares
        )
        self._lone = self._lone_network(ports)

    def _port_scales(self, absorbed_w: Reals) -> Reals:
        """(E,) from the (S, E) power that each port absorbs."""
        by_port_w = np.abs(self.seas.probability @ absorbed_w)
        shares = np.ones(len(by_port_w))
        if not self._is_observed:
            shares = by_port_w / by_port_w.sum() + _MIN_PORT_SHARE
        # Over its admittance, a variance is in watts whatever the port's unit.
        admittances = np.median(np.abs(np.einsum("faai->fa", self._lone.network.own)), axis=0)
        apparent_w = self.seas.probability @ self._lone.all_round / admittances
        variances = admittances * np.maximum(apparent_w, _UNDRIVEN * apparent_w.max())
        return np.sqrt(shares / shares.sum() * by_port_w.sum() / variances)

    def _variants(
        self, dynamics: Dynamics, dampers: Dampers, departures: Reals, sea: int
    ) -> tuple[Variant, ...]:
        """For seas with those (seas, E) departures, of which `sea` is one."""
        if self.is_fixed:
            return ()
        softest, hardest = departures.min(axis=0), departures.max(axis=0)
        changes = [(softest, 0 * softest), (hardest, 0 * hardest)]
        if self._extremes:
            squares, running = dampers.ports.ptos**2, dampers.is_running[sea, 0]
            damping, stiffness = (part[sea, :, 0] for part in dampers.reference)
            *soft, (most, _) = [
                (running * one.damping @ squares - damping, one.stiffness @ squares - stiffness)
                for one in self._extremes
            ]
            changes = [(np.minimum(softest, less), shift) for less, shift in soft]
            changes.append((np.maximum(hardest, 0) + most, 0 * most))
        return tuple(Variant(with_elements(dynamics, dampers.ports.rows, *one)) for one in changes)

    def _with_variant_weights(
        self, group: SeaGroup, response: Response
    ) -> tuple[SeaGroup, Response]:
        """Such that the reference and each variant count alike, however much they move."""
        if not group.variants:
            return group, response
        every = each_variant(group)
        powers = variant_powers(group, self.transfer, response.omega)
        totals = powers @ squared_amplitudes(group, response).sum(axis=0) + 1e-300
        weights = totals[0] / (len(totals) * totals)
        variants = tuple(map(Variant, (one.dynamics for one in every), weights.tolist()))
        return replace(group, variants=variants), replace(response, mean_power=weights @ powers)

    def _take_powers(self) -> None:
        powers_w = self.lone.powers_w()[:, 0]
        kept = np.divide(
            powers_w, self.uncapped_w, np.ones(len(powers_w)), where=self.uncapped_w > 0
        )
        self._all_round_w = self._all_round_w * kept
        self.uncapped_w, self.isolated_power_w = powers_w, self.yearly(powers_w)
        self.sizes_w = self._lone.all_round.sum(axis=1)
        """(S,) the sum of the ports' variances at the reference, in waves from all round."""
        at_reference = self._lone.variances()[0, :, :, 0].sum(axis=1)
        # Drag and limits make the power rise more slowly than the waves' variance.
        by_level_w = powers_w if self.lone.by_level_w is None else self.lone.by_level_w[:, 0]
        by_watt = by_level_w / np.where(at_reference > 0, at_reference, np.inf)
        self.yearly_weights = self.seas.probability * (powers_w < self.rating_w) * by_watt
        self._check_power()

    def _lone_network(self, ports: Ports) -> LoneNetwork:
        return lone_network(self.groups, self.responses, self.transfer, ports.rows, len(self.seas))

    def _solved(self, dampers: Dampers) -> Year:
        at_reference = Year(dampers, self._accounting, self._lone.variances())
        return at_reference if dampers.ports.is_linear else self._iterated(at_reference)

    def _iterated(self, guess: Year, gradient: bool = False, stroke: bool = False) -> Year:
        count, lone = guess.dampers.count, self._lone
        size = count * (lone.memory_bytes + 200 * guess.variances[0].size) / 2**20
        limits.SOLVE_MEBIBYTES.check("pto", size, "use fewer devices or sea states")
        return solve_year(
            lone.network.repeated(count),
            list(lone.waves.batches(count * len(guess.dampers.ports))),
            guess,
            np.zeros(1),
            np.ones(len(self.seas)),
            _LONE_SHARE * self.case.numerics.accuracy,
            on_gradient=(lambda _: None) if gradient else None,
            stroke_gradient=gradient and stroke,
        )


def _seas_by_dynamics(groups: list[SeaGroup]) -> dict[Dynamics, Indices]:
    """All the groups that a sea is in share their dynamics."""
    rows: dict[Dynamics, list[Indices]] = {}
    for group in groups:
        rows.setdefault(group.dynamics, []).append(group.rows)
    return {dynamics: np.unique(np.concatenate(parts)) for dynamics, parts in rows.items()}
