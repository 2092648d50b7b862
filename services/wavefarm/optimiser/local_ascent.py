"""One gradient ascent from a given layout: `free`'s last step alone, for a person to watch."""

import math
from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial.distance import pdist

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, NumericalError
from wavefarm.model.geometry.allowed_area import polygons_of
from wavefarm.model.geometry.rules import allowed_area, is_among
from wavefarm.model.inputs.search import Search
from wavefarm.model.inputs.site import Polygon, Site
from wavefarm.model.results.score import Score
from wavefarm.model.results.trial import Candidate, ScoreBatch
from wavefarm.model.value import Reals
from wavefarm.optimiser.algorithms.sqp import SqpAscent, step_together
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.criteria import Scored
from wavefarm.optimiser.problem.feasible_region import feasible_region_of, nearest_points
from wavefarm.optimiser.problem.feasible_step import spread_out
from wavefarm.optimiser.problem.search_problem import problem_of
from wavefarm.optimiser.problem.variables import Positions, Proposal
from wavefarm.optimiser.surrogate.forecast import Forecast

# Both were set by judgement. They bound one ascent's scores, and how far it may take a device.
_MAX_SCORES = 300
_REACH_M = 2000.0


class LocalAscent:
    """Moves a layout's devices uphill for the case's objective. Their count and PTOs stay.

    Raises InputError where the case lacks what its objective needs.
    """

    def __init__(self, case: Case, radius_m: float) -> None:
        search = Search()
        if case.search.objective != "caller":
            kept = ("objective", "min_q_factor", "seed")
            search = Search(**{key: getattr(case.search, key) for key in kept})
        self._case, self._radius_m = case, radius_m
        self.problem = problem_of(case.replace(search=search))

    def uphill(self, layout_m: Reals, score: Score) -> Reals:
        """(N, 2) the objective's gradient by the positions, from a `score` with its gradient."""
        gradient = self.problem.objective.read(Scored(Candidate(layout=layout_m), score)).gradient
        assert gradient is not None
        return gradient[:, :2]

    def climb(
        self, layout_m: Reals, score_batch: ScoreBatch, on_better: Callable[[Reals], object]
    ) -> bool:
        """Whether it reached a top before its budget ended.

        Args:
            layout_m: (N, 2) with the site's existing devices first. It keeps the site's rules.
            score_batch: Answers the candidates, whose devices are in the same order.
            on_better: Hears of each layout that is better than all before it.
        """
        region = feasible_region_of(self._case, self._site_near(layout_m), self._radius_m, math.inf)
        points = region.from_world(layout_m[~is_among(layout_m, region.existing_m)])
        if len(points) == 0:
            raise InputError("", "Every device is an existing one, so none can be moved.")
        # The region is a little smaller than the site allows, and a layout may touch its limits.
        points = spread_out(region, nearest_points(region.area, points), 0.1 * region.spacing)
        if not region.feasible(points).all():
            raise InputError("", "Some devices are wedged between the site's limits. Move them.")
        archive = Archive(region, self.problem, _MAX_SCORES, score_batch)
        with_gradients = Forecast(archive).learned.with_gradients
        ascent = SqpAscent(archive, Proposal(points, "start"), Positions(region), with_gradients)
        while archive.remaining and not ascent.is_done:
            before = archive.best
            step_together(archive, [ascent])
            if archive.failures:
                raise NumericalError(archive.last_failure)
            if before is not None and archive.best is not None and archive.best is not before:
                on_better(archive.best.scored.layout_m)
        return ascent.is_done

    def _site_near(self, layout_m: Reals) -> Site:
        """The open water within reach. With no site, devices come no closer than two are now."""
        site = self._case.site
        near = shapely.box(*layout_m.min(axis=0) - _REACH_M, *layout_m.max(axis=0) + _REACH_M)
        if site is None:
            spacing_m = pdist(layout_m).min(initial=_REACH_M)
            return Site(boundary=near.exterior.coords, min_spacing_m=spacing_m)
        areas = [
            Polygon(
                boundary=np.array(part.exterior.coords),
                holes=tuple(np.array(hole.coords) for hole in part.interiors),
            )
            for part in polygons_of(allowed_area(site) & near).geoms
        ]
        kept = ("min_spacing_m", "min_spacing_ellipse", "existing_devices_m")
        return Site(areas=tuple(areas), **{key: getattr(site, key) for key in kept})
