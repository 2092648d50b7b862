"""What is prepared once for all layouts of about one size: grids, ranks and weights."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.isolated import mean_power
from wavefarm.evaluator.device.scatterer import Scatterer, fold, modes_within_reach, scatterer_of
from wavefarm.evaluator.device.sea_groups import SeaGroup
from wavefarm.evaluator.device.spreading import Headings
from wavefarm.evaluator.numerics.gmres import Block
from wavefarm.evaluator.numerics.partial_waves import plane_wave_orders
from wavefarm.evaluator.quadrature.frequencies import FrequencyGrid, frequency_grid
from wavefarm.evaluator.quadrature.headings import HeadingChooser
from wavefarm.model import limits
from wavefarm.model.cancellation import stop_if_cancelled
from wavefarm.model.value import Reals

# How the tolerance is shared out. benchmarks/accuracy.py measures the errors that result.
_GRID_SHARE = 0.4
_RANK_SHARE = 1.0
_RESIDUAL_SHARE = 0.15
_TIGHTEST_GRID = 1e-8  # the splines of a model are not smooth enough to gain by more
_TIGHTEST_SINGLE = 3e-5
_FINE_FACTOR = 5
# A site too wide to resolve is sampled. These are the first counts of frequencies for a noise of
# 1e-3, in long-crested and in spread seas. A spread sea smooths the ripple in frequency.
_FIRST_FREQUENCIES = 256, 128
_SAMPLED_HEADINGS = 192  # for each frequency, on average
# Among many devices the ripples mostly cancel, so fewer frequencies are tried first. In a spread
# sea, errors of rank average out too. `benchmarks.accuracy --min-devices 33` holds these.
_MANY_DEVICES = 64  # as Scope.count rounds them: more than 32
_FIRST_FREQUENCIES_OF_MANY = 256, 76
_SAMPLED_HEADINGS_OF_MANY = 320
# Over the noise allowed, the fewest headings of a fine plan. Seas of short waves have few
# frequencies, and need these for the power of each device.
_LEAST_HEADINGS = 0.1
_MOST_AT_THOSE_COUNTS = 512  # devices. Among more, the ripple in a spread sea is weaker still
_STANDARD_ERRORS = 3.5  # that must fit in the noise allowed
_HEADING_NOISE = 0.5  # samples enough for any layout: (this / the noise allowed)²
_FEWER_SETTINGS = "use fewer PTO settings or directions, or make the layout smaller"


@dataclass(frozen=True)
class Scope:
    """The layouts that a plan serves. Its values stand on ladders, so that plans are reused."""

    extent_m: float
    spacing_m: float
    count: int
    is_fine: bool
    effort: int  # each step takes √2 times as many samples

    @classmethod
    def covering(
        cls, radius_m: float, extent_m: float, spacing_m: float, count: int, is_fine: bool
    ) -> Self:
        diameters = math.floor(3 * math.log2(spacing_m / (2 * radius_m))) / 3
        if diameters > 2:
            diameters = min(math.floor(2 * diameters) / 2, 8)
        return cls(
            extent_m=2 ** (math.ceil(4 * math.log2(extent_m)) / 4),
            spacing_m=2 * radius_m * 2**diameters,
            count=2 ** math.ceil(math.log2(count)),
            is_fine=is_fine,
            effort=0,
        )

    @property
    def has_many_devices(self) -> bool:
        return self.count >= _MANY_DEVICES

    def with_effort(self, more: int) -> Self:
        return replace(self, effort=self.effort + more)


@dataclass(frozen=True)
class Node:
    """One linear system of a plan, with its H headings."""

    column: int  # in the grid
    scatterer: Scatterer
    headings: Headings
    wave_vectors: Reals  # (H, 2) rad/m
    unknowns: Block  # (H, r) V a⁰ of a device at the origin
    outputs: Block  # (H, outputs) C a⁰
    alone: Reals  # (H, 1) the squared outputs
    weights: Reals  # (H,) yearly W for each unit of the squared outputs, below any rating
    residual: float  # the relative residual to solve to

    @property
    def memory_bytes(self) -> int:
        blocks = sum(term.coefficients.nbytes for term in self.scatterer.terms)
        headings = self.unknowns.nbytes + self.outputs.nbytes + 5 * self.weights.nbytes
        return 4000 + 3 * blocks + 2 * self.scatterer.receivers.nbytes + headings


@dataclass(frozen=True)
class Part:
    """The nodes of one group. At the other frequencies of its grid, devices do not interact."""

    group: SeaGroup
    grid: FrequencyGrid
    nodes: tuple[Node, ...]
    yearly_w: Reals  # (F,) what each frequency gives a lone device in waves from all round
    is_smoothed: bool  # by a spread sea, among many devices


@dataclass(frozen=True)
class Discretisation:
    parts: tuple[Part, ...]
    allowed_noise: float  # relative, where a part is sampled
    snap_m: float  # how far from a lattice the devices may be, and count as on it
    memory_bytes: int
    tolerance: float  # relative, on the array's power
    dtype: np.dtype

    def nodes(self) -> Iterator[Node]:
        return (node for part in self.parts for node in part.nodes)

    def more_effort(self, noise: float) -> int:
        """The steps of effort that should bring a relative standard error within bounds, or 0."""
        excess = _STANDARD_ERRORS * noise / self.allowed_noise
        if excess <= 1:
            return 0
        # The noise falls as this power of the samples: as that of any mean, or faster if smoothed.
        order = 1.5 if all(part.is_smoothed for part in self.parts) else 0.5
        return min(8, math.ceil(2 * math.log2(1.25 * excess) / order))


def discretise(problem: DeviceInClimate, scope: Scope) -> Discretisation:
    accuracy = problem.case.numerics.accuracy
    tolerance = accuracy / _FINE_FACTOR if scope.is_fine else accuracy
    noise = max(accuracy / 2 if scope.is_fine else accuracy, _TIGHTEST_GRID)
    importance = problem.importance(every_sea=scope.is_fine)
    shares = np.array(
        [
            importance[group.rows] @ np.abs(response.mean_powers_w)
            for group, response in zip(problem.groups, problem.responses, strict=True)
        ]
    )
    # Errors add up over the groups, and a large share costs the most to make precise.
    budgets = tolerance * np.sqrt(shares) / np.sqrt(shares).sum()
    wanted = np.flatnonzero(shares > 0.3 * budgets)
    dtype = np.dtype(np.complex64 if tolerance >= _TIGHTEST_SINGLE else np.complex128)
    makers, solves, memory_bytes = [], 0, 0
    for number in wanted.tolist():
        relative = min(budgets[number] / shares[number], 0.05)
        bounds = relative, noise * relative / tolerance
        makers.append(_PartMaker(problem, number, scope, importance, *bounds))
        solves += len(makers[-1].grid.omega)
        limits.SOLVES.check("layout", solves, _FEWER_SETTINGS)
        memory_bytes += makers[-1].grid.squared_amplitudes.nbytes
        limits.SOLVE_MEBIBYTES.check("layout", memory_bytes / 2**20, _FEWER_SETTINGS)
    parts = []
    for maker in makers:
        parts.append(maker.part(dtype))
        memory_bytes += sum(node.memory_bytes for node in parts[-1].nodes)
        limits.SOLVE_MEBIBYTES.check("layout", memory_bytes / 2**20, _FEWER_SETTINGS)
    snap_m = tolerance / _sensitivity(parts)
    return Discretisation(tuple(parts), noise, snap_m, memory_bytes, tolerance, dtype)


def _sensitivity(parts: list[Part]) -> float:
    """A bound on the relative change of power for each metre of random change in the positions."""
    slope = total = 1e-300
    for part in parts:
        weights = np.abs(part.yearly_w)
        factor = 10 if part.group.is_regular else 1
        slope += factor * sum(weights[n.column] * n.scatterer.wavenumber for n in part.nodes)
        total += weights.sum()
    return slope / total


class _PartMaker:
    """Tolerances here are relative to the group's own power."""

    def __init__(
        self,
        problem: DeviceInClimate,
        number: int,
        scope: Scope,
        importance: Reals,
        tolerance: float,
        noise: float,
    ) -> None:
        group, response = problem.groups[number], problem.responses[number]
        self._problem, self._group, self._scope = problem, group, scope
        # One frequency has no others to average its errors with.
        self._tolerance = tolerance / 5 if group.is_regular else tolerance
        has_own_headings = problem.case.numerics.heading_step_deg is None
        is_real_sea = group.is_spread and not group.is_regular
        self._is_smoothed = scope.has_many_devices and is_real_sea and has_own_headings
        frequencies = self._frequency_samples(noise)
        self.grid = frequency_grid(
            group,
            response,
            problem.transfer,
            importance,
            scope.extent_m,
            max(_GRID_SHARE * tolerance, _TIGHTEST_GRID),
            frequencies,
            scope.has_many_devices,
        )
        self._least_samples = _LEAST_HEADINGS / noise if self._is_smoothed and scope.is_fine else 0
        self._samples = (_HEADING_NOISE / noise) ** 2
        if self.grid.is_unresolved is not None:
            each = _SAMPLED_HEADINGS_OF_MANY if scope.has_many_devices else _SAMPLED_HEADINGS
            self._samples = min(self._samples, each * frequencies)
        self._yearly = _dense_if_small(group.direction_weights(problem.yearly_weights))
        self._important = _dense_if_small(group.direction_weights(importance, signed=False))
        power = mean_power(group, problem.transfer, self.grid.omega)
        self._yearly_w = self._yearly.sum(axis=0) @ self.grid.squared_amplitudes * power
        shares = self._important.sum(axis=0) @ np.abs(self.grid.squared_amplitudes) * power
        self._shares = shares / shares.sum()

    def _frequency_samples(self, noise: float) -> float:
        scope = self._scope
        if scope.has_many_devices:
            first = _FIRST_FREQUENCIES_OF_MANY[self._is_smoothed] * (1e-3 / noise) ** 0.5
            if self._is_smoothed:
                first *= min(1, _MOST_AT_THOSE_COUNTS / scope.count) ** 0.4
        else:
            first = _FIRST_FREQUENCIES[self._group.is_spread] * (1e-3 / noise) ** 1.5
        return max(24, first) * 2 ** (scope.effort / 2)

    def part(self, dtype: np.dtype) -> Part:
        scope, transfer = self._scope, self._problem.transfer
        chooser = HeadingChooser(self._group, self._problem.case.numerics.heading_step_deg)
        # Each frequency may err by the same amount, so those with little power are coarse.
        busy = max(1, int((self._shares > self._tolerance / len(self._shares)).sum()))
        tolerances = self._tolerance / (busy * np.maximum(self._shares, 1e-30))
        # What is left out counts for more among many devices, and between close ones.
        closeness = max(1.0, 6 * transfer.model.radius_m / scope.spacing_m)
        crowding = 1.0 if self._is_smoothed else max(scope.count, 16) ** 0.25
        thresholds = _RANK_SHARE * tolerances / (crowding * closeness)
        columns = np.flatnonzero(tolerances < 3)
        omega = self.grid.omega[columns]
        modes = modes_within_reach(transfer, omega, scope.spacing_m, thresholds.min())
        nodes = []
        for column, folded in zip(
            columns.tolist(),
            fold(self._group, transfer, omega, modes, scope.spacing_m),
            strict=True,
        ):
            stop_if_cancelled()
            threshold = min(thresholds[column], 0.1)
            scatterer = scatterer_of(
                folded, threshold, scope.spacing_m, transfer.is_evanescent_pinned, dtype
            )
            if scatterer is None:
                continue
            amplitudes = self.grid.squared_amplitudes[:, column]
            headings = chooser.choose(
                column,
                _bandwidth(scatterer, scope.extent_m, tolerances[column]),
                self._important @ np.abs(amplitudes),
                tolerances[column],
                max(self._samples * self._shares[column], self._least_samples),
            )
            weights = headings.by_heading(self._yearly @ amplitudes)
            residual = min(_RESIDUAL_SHARE * tolerances[column], 0.03)
            nodes.append(make_node(int(column), scatterer, headings, weights, residual))
        return Part(self._group, self.grid, tuple(nodes), self._yearly_w, self._is_smoothed)


def _dense_if_small(matrix: csr_array) -> csr_array | Reals:
    """A sparse product takes as long to begin as a small dense one takes in all."""
    return matrix.toarray() if math.prod(matrix.shape) < 10_000 else matrix


def _bandwidth(scatterer: Scatterer, extent_m: float, tolerance: float) -> int:
    """The highest harmonic of the heading in the array's power. J_n(x) dies just past n = x."""
    phase = scatterer.wavenumber * extent_m
    digits = max(0.0, -math.log10(tolerance) - 2)
    orders = len(scatterer.terms[0].scales)
    return math.ceil(phase + digits * (1 + 0.9 * phase ** (1 / 3))) + orders


def make_node(
    column: int, scatterer: Scatterer, headings: Headings, weights: Reals, residual: float
) -> Node:
    """`weights` (H,) are the squared amplitudes of the headings, m²."""
    angles, rank = headings.angles, scatterer.rank
    received = plane_wave_orders(angles, len(scatterer.emitters) // 2) @ scatterer.receivers.T
    outputs = received[:, rank:].astype(scatterer.dtype)
    return Node(
        column=column,
        scatterer=scatterer,
        headings=headings,
        wave_vectors=scatterer.wavenumber * np.column_stack([np.cos(angles), np.sin(angles)]),
        unknowns=received[:, :rank].astype(scatterer.dtype),
        outputs=outputs,
        alone=(np.abs(outputs.astype(complex)) ** 2).sum(axis=1, keepdims=True),
        weights=weights * scatterer.power_w,
        residual=max(residual, 40 * float(np.finfo(scatterer.dtype).eps), 1e-13),
    )
