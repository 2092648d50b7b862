"""Estimates of an objective or a constraint that only its caller can compute.

Each is a Gaussian process over what a farm's costs mostly follow: its count, its power,
where it stands, and how far it spreads. It is fitted to the archive's best and latest layouts.
"""

from dataclasses import replace

import numpy as np

from wavefarm.model.value import Reals
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.criteria import Reading
from wavefarm.optimiser.problem.lattice import Counts, Layouts
from wavefarm.optimiser.problem.record import Record
from wavefarm.optimiser.surrogate.gaussian_process import GaussianProcess

# The constants here are set by judgement. tests/optimiser/test_callers.py holds their quality.
MIN_SAMPLES = 3
_BEST_SAMPLES = 100
_LENGTHS = (1.0, 3.0, 10.0)  # in standard deviations of the features
_FIRST_DEVIATION = 0.1  # in standard deviations of the targets
_STEP = 1e-3  # of a finite difference, in standard deviations of the features
# Among the features: the count, a device's mean power, the array's, and then the shape.
_DEVICE_POWER, _POWER, _SHAPE = 1, 2, slice(3, None)
_DIRECTIONS = np.array([[1, 0], [0, 1], [0.5**0.5, 0.5**0.5], [0.5**0.5, -(0.5**0.5)]])


def shapes_of(layouts: Layouts) -> Reals:
    """(P, 6) each layout's centroid, and its standard deviation along four directions."""
    counts = np.maximum(layouts.counts, 1)
    owners = np.repeat(np.arange(len(counts)), layouts.counts)

    def means(columns: Reals) -> Reals:
        sums = [np.bincount(owners, column, len(counts)) for column in columns.T]
        return np.column_stack(sums) / counts[:, None]

    centroids = means(layouts.points)
    offsets = (layouts.points - centroids[owners]) @ _DIRECTIONS.T
    return np.hstack([centroids, np.sqrt(means(offsets**2))])


def features_of(counts: Counts, powers_w: Reals, shapes: Reals) -> Reals:
    return np.column_stack([counts, powers_w / counts, powers_w, shapes])


class Regression:
    """One quantity, as a function of the features."""

    def __init__(self, features: Reals, targets: Reals) -> None:
        # A few dreadful layouts must not spoil the fit among the good ones.
        low, high = np.quantile(targets, [0.2, 0.8])
        if high > low:
            targets = np.maximum(targets, low - 2 * (high - low))
        self._middle, self._sizes = features.mean(axis=0), features.std(axis=0)
        self._sizes[self._sizes < 1e-9 * (1 + np.abs(self._middle))] = 1.0
        self._level, self.spread = targets.mean(), float(targets.std()) or 1.0
        self._process = GaussianProcess(
            self._standard(features),
            (targets - self._level) / self.spread,
            _LENGTHS,
            slice(None),
            _FIRST_DEVIATION,
        )

    def means(self, features: Reals) -> Reals:
        return self._level + self.spread * self._process.means(self._standard(features))

    def deviations(self, features: Reals) -> Reals:
        return self.spread * self._process.deviations(self._standard(features))

    def derivatives(self, at: Reals) -> Reals:
        """By each feature, at one row of them."""
        steps = np.diag(_STEP * self._sizes)
        return (self.means(at + steps) - self.means(at - steps)) / (2 * _STEP * self._sizes)

    def _standard(self, features: Reals) -> Reals:
        return (features - self._middle) / self._sizes


class Learned:
    """Regressions of the archive's readings, each fitted when it is first needed after a batch.

    Readings are numbered from the objective's, 0, through the constraints'.
    """

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._fitted_at = -1
        self._regressions: dict[int, Regression | None] = {}

    def regression(self, number: int) -> Regression | None:
        """None until enough layouts have that reading."""
        if self._fitted_at != self._archive.evaluations:
            self._fitted_at, self._regressions = self._archive.evaluations, {}
        if number not in self._regressions:
            records = [one for one in self._samples() if number < len(_readings(one))]
            targets = np.array([_readings(one)[number].value for one in records])
            is_enough = len(records) >= MIN_SAMPLES
            self._regressions[number] = (
                Regression(_features(records), targets) if is_enough else None
            )
        return self._regressions[number]

    def with_gradients(self, record: Record) -> list[Reading]:
        """All of a record's readings, with an estimate of each gradient that is missing."""
        by_power, readings = record.scored.power_gradient, []
        assert by_power is not None
        for number, reading in enumerate(_readings(record)):
            gradient = reading.gradient
            if gradient is None:
                gradient = self._gradient(number, record)
            elif number == 0 and gradient.shape != by_power.shape:
                # A caller gives derivatives by position, and none by the PTO's settings.
                gradient = np.hstack([gradient, self._gradient(number, record)[:, 2:]])
            readings.append(replace(reading, gradient=gradient))
        return readings

    def _gradient(self, number: int, record: Record) -> Reals:
        """By the chain rule: through the power, whose gradient is exact, and through the shape."""
        region, points = self._archive.region, record.proposal.points
        by_power = record.scored.power_gradient
        assert by_power is not None
        regression = self.regression(number)
        if regression is None or len(points) == 0:
            return by_power if number == 0 else np.zeros_like(by_power)
        [features] = _features([record])
        derivatives = regression.derivatives(features)
        gradient = (derivatives[_DEVICE_POWER] / record.count + derivatives[_POWER]) * by_power
        by_centroid, by_spreads = np.split(derivatives[_SHAPE], [2])
        centroid, spreads = np.split(features[_SHAPE], [2])
        along = (points - centroid) @ _DIRECTIONS.T / np.maximum(spreads, 1e-9)
        by_point = (by_centroid + (along * by_spreads) @ _DIRECTIONS) / len(points)
        gradient[len(region.existing_m) :, :2] += by_point @ np.linalg.inv(region.axes_m).T
        return gradient

    def _samples(self) -> list[Record]:
        leaders = [one for ranked in self._archive.leaders.values() for one in ranked]
        best = sorted(leaders, key=lambda record: record.merit, reverse=True)[:_BEST_SAMPLES]
        return list(dict.fromkeys([*best, *self._archive.recent]))


def _readings(record: Record) -> tuple[Reading, ...]:
    return record.assessment.objective, *record.assessment.constraints


def _features(records: list[Record]) -> Reals:
    layouts = Layouts.of([record.proposal.points for record in records])
    counts = np.array([record.count for record in records])
    powers_w = np.array([record.scored.score.mean_power_w for record in records])
    return features_of(counts, powers_w, shapes_of(layouts))
