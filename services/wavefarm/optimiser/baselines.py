"""Plain layouts to set beside a search's answer: the best straight row, and the best square grid.

Each has the answer's count and keeps the site's rules. Many are drawn and ranked by the surrogate,
and the first few are scored, outside the budget.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from wavefarm.model.results.result import Baseline
from wavefarm.model.results.trial import Candidate
from wavefarm.model.value import Reals
from wavefarm.optimiser.algorithms.interface import SearchRun
from wavefarm.optimiser.final_check import Answer
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.families import RectangularLattice
from wavefarm.optimiser.problem.feasible_region import FeasibleRegion, ample_pitch
from wavefarm.optimiser.problem.record import Record
from wavefarm.optimiser.problem.variables import Proposal

# These bound the layouts drawn of each kind, and so the time, to about a second. Set by judgement.
_MAX_DRAWS = 1500
_DRAWS_PER_EVALUATION = 3
_MAX_PAIRS = 3e7
_SCORED = 3


def baselines_of(run: SearchRun, answer: Answer) -> list[Baseline]:
    """The row and the grid, where they fit, and the answer with the lone device's PTO setting."""
    archive, proposal = run.archive, answer.record.proposal
    shared = None
    if proposal.settings is not None:
        shared = np.broadcast_to(proposal.settings.mean(axis=0), proposal.settings.shape)
    rivals: dict[str, list[Proposal]] = {}
    if len(proposal.points) > 1:
        draws = min(_MAX_DRAWS, _DRAWS_PER_EVALUATION * (archive.budget + 10))
        draws = max(min(draws, int(_MAX_PAIRS / answer.record.count**2)), 30)
        plain = _PlainLayouts(archive.region, proposal.points, run.rng)
        for kind, drawn in (("row", plain.rows(draws)), ("grid", plain.grids(draws))):
            distinct = {archive.key(Proposal(points, "baseline")): points for points in drawn}
            best = run.best_first(list(distinct.values()))[:_SCORED]
            rivals[kind] = [Proposal(points, "baseline", settings=shared) for points in best]
    if archive.problem.pto is not None:
        lone = np.tile(archive.lone_settings, (answer.record.count, 1, 1))
        rivals["lone_pto"] = [replace(proposal, stage="baseline", settings=lone)]
    baselines = []
    for kind, proposals in rivals.items():
        if len(proposals) > 1 and archive.estimates_for(answer.record.count):
            favourite = _best_of(archive, proposals, archive.cheapest_candidate)
            proposals = proposals[:1] if favourite is None else [favourite.proposal]
        if (best_plain := _best_of(archive, proposals, archive.candidate)) is not None:
            baselines.append(_baseline(run, kind, best_plain, answer))
    return baselines


def _best_of(
    archive: Archive, proposals: list[Proposal], candidate_of: Callable[[Proposal], Candidate]
) -> Record | None:
    records = archive.assess(proposals, [candidate_of(one) for one in proposals])
    return max(filter(None, records), key=lambda record: record.merit, default=None)


def _baseline(run: SearchRun, kind: str, plain: Record, answer: Answer) -> Baseline:
    problem, best = run.archive.problem, answer.record
    reported = [problem.objective.reported(one.merit.value) for one in (plain, best)]
    old, new = (plain.merit.value, best.merit.value) if None in reported else reported
    assert old is not None
    assert new is not None
    difference = best.merit.value - plain.merit.value
    sampling_error = math.hypot(*(one.scored.score.sampling_error or 0 for one in (plain, best)))
    error = problem.accuracy + (answer.evaluation.total_error or 0) + 2 * sampling_error
    return Baseline(
        kind=kind,
        mean_power_w=plain.scored.score.mean_power_w,
        q_factor=plain.q,
        feasible=plain.merit.is_feasible,
        layout=plain.scored.layout_m,
        objective_value=reported[0],
        gain=math.copysign(new / old - 1, difference) if old else None,
        gain_is_within_error=abs(difference) <= best.value_of_power(error),
    )


class _PlainLayouts:
    """Layouts of as many new devices as `answer`, near it, that keep the site's rules."""

    def __init__(self, region: FeasibleRegion, answer: Reals, rng: np.random.Generator) -> None:
        self._region, self._count, self._rng = region, len(answer), rng
        self._middle_m = region.to_world(answer.mean(axis=0))
        self._outline_m = region.to_world(shapely.get_coordinates(region.area.convex_hull))
        envelope = shapely.oriented_envelope(shapely.multipoints(self._outline_m))
        side_x, side_y = np.diff(shapely.get_coordinates(envelope)[:2], axis=0)[0]
        along_site = math.atan2(side_y, side_x)
        across_waves = math.atan2(region.axes_m[1, 1], region.axes_m[1, 0])
        self._angles = (across_waves, along_site, along_site + math.pi / 2)

    def rows(self, draws: int) -> Iterator[Reals]:
        """Across the waves, along the site's sides, or at any angle."""
        for _ in range(draws):
            angle = self._rng.choice([*self._angles, self._rng.uniform(0, math.pi)])
            yield from self._block(1, angle)

    def grids(self, draws: int) -> Iterator[Reals]:
        """Whole blocks of rows and columns and, for a site that holds none, grids cut to it."""
        region, count = self._region, self._count
        for _ in range(draws if count > 2 else 0):
            row_count = round(2 * max(count / 4, 1) ** self._rng.random())
            yield from self._block(row_count, self._rng.choice(self._angles))
        boxes = self._rng.random((draws // 4 if count > 2 else 0, 4)) ** [4, 4, 1, 1]
        for points in RectangularLattice(region, count, move_origin=True).place(boxes):
            if len(points) == count and np.ptp(points, axis=0).min() > region.spacing / 2:
                yield points

    def _block(self, row_count: int, angle: float) -> Iterator[Reals]:
        """So many rows at that angle, at random spacings, if they keep the rules."""
        region, per_row = self._region, math.ceil(self._count / row_count)
        places = np.column_stack(np.divmod(np.arange(self._count), per_row)[::-1])
        axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        low, high = (bound(self._outline_m @ axes.T, axis=0) for bound in (np.min, np.max))
        steps = places.max(axis=0)
        closest = region.spacing / np.hypot(*(axes @ np.linalg.inv(region.axes_m)).T)
        fitting = np.where(steps > 0, (high - low) / np.maximum(steps, 1), np.inf)
        widest = np.minimum(fitting, ample_pitch(closest.max(), region.wavelength_m))
        if (widest < closest).any():
            return
        # The closest and the widest spacings are often the best, so they are drawn more often.
        spacings = closest * (widest / closest) ** self._rng.uniform(-0.1, 1.2, 2).clip(0, 1)
        corner = axes @ self._middle_m - steps * spacings / 2
        if self._rng.random() < 0.5:
            corner = self._rng.uniform(low, high) - steps * spacings / 2
        corner = np.minimum(np.maximum(corner, low), high - steps * spacings)
        points = region.from_world((corner + places * spacings) @ axes)
        if shapely.intersects_xy(region.reach, points).all() and region.feasible(points).all():
            yield points
