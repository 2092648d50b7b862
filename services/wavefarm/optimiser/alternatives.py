"""Farms to choose from besides the cheapest: other counts, and smaller footprints."""

import numpy as np

from wavefarm.economics.footprint import footprint
from wavefarm.model.results.result import TradeOff
from wavefarm.model.value import Reals
from wavefarm.optimiser.algorithms.interface import SearchRun
from wavefarm.optimiser.final_check import trade_off_of
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.record import Record
from wavefarm.optimiser.problem.variables import Proposal

# These bound the exploration's cost, and the length of the front. Set by judgement.
_MAX_RESERVE = 24
_MAX_EFFORT = 5000  # in a ScoreEffort's unit
_DRAWS_PER_SCORE = 60
_MAX_POINTS = 16


def exploring_budget(budget: int) -> int:
    """How much of a search's budget `FootprintFront.explore` needs."""
    return min(budget // 8, _MAX_RESERVE)


class FootprintFront:
    """The Pareto front of value against footprint, among the feasible layouts that were scored."""

    def __init__(self, archive: Archive, margin_m: float) -> None:
        self._archive, self._margin_m = archive, margin_m
        self._points: list[tuple[float, Record]] = []  # by rising footprint and value
        archive.observers.append(self._observe)

    def explore(self, run: SearchRun, scores: int) -> None:
        """Score the lattices that promise most in bands of the count, and of the footprint."""
        best, family, region = self._archive.safest, run.family, self._archive.region
        if best is not None:
            scores = self._archive.problem.effort.affordable(best.count, _MAX_EFFORT, scores)
        if best is None or scores < 2:
            return
        boxes = run.rng.random((_DRAWS_PER_SCORE * scores, len(family.sides)))
        if (near := family.locate(best.proposal.points)) is not None:
            # Most are the best lattice with a few of its parameters drawn anew.
            boxes = np.where(run.rng.random(boxes.shape) < 0.35, boxes, near)
        drawn = [points for points in family.place(boxes) if len(points)]
        min_count = self._archive.problem.min_count
        ranked = run.best_first([one for one in drawn if self._archive.count(one) >= min_count])
        areas_m2 = np.array([self._area_m2(region.layout_m(points)) for points in ranked])
        smaller = np.flatnonzero(areas_m2 < self._area_m2(best.scored.layout_m))
        chosen = [
            *smaller[_first_in_each_band(areas_m2[smaller], scores // 2)],
            *_first_in_each_band(np.array([len(points) for points in ranked]), scores // 2),
        ]
        proposals = [Proposal(ranked[place], "alternative") for place in chosen]
        self._archive.summaries(proposals, may_estimate=False)

    def up_to(self, answer: Record) -> tuple[TradeOff, ...]:
        """By rising footprint. It ends with the answer, which no larger farm beats."""
        if not answer.merit.is_feasible:
            return ()
        area_m2 = self._area_m2(answer.scored.layout_m)
        points = [one for one in self._points if one[0] < area_m2 and one[1].merit < answer.merit]
        areas_m2 = np.array([area for area, _ in points[::-1]])
        kept = [points[::-1][place] for place in _first_in_each_band(areas_m2, _MAX_POINTS - 1)]
        return tuple(
            trade_off_of(self._archive, record).replace(footprint_m2=area)
            for area, record in [*kept, (area_m2, answer)]
        )

    def _observe(self, record: Record) -> None:
        if not record.assessment.cautious_merit.is_feasible:
            return
        points = [*self._points, (self._area_m2(record.scored.layout_m), record)]
        self._points = []
        for area_m2, one in sorted(points, key=lambda point: (point[0], -point[1].merit.value)):
            if not self._points or one.merit.value > self._points[-1][1].merit.value:
                self._points.append((area_m2, one))

    def _area_m2(self, layout_m: Reals) -> float:
        return footprint(layout_m, self._margin_m)[0]


def _first_in_each_band(sizes: Reals, band_count: int) -> list[int]:
    """The place of the first size in each of so many even bands, from the smallest band up."""
    if len(sizes) == 0:
        return []
    bands = np.digitize(sizes, np.linspace(sizes.min(), sizes.max(), band_count + 1)[1:-1])
    return np.unique(bands, return_index=True)[1].tolist()
