"""Stochastic gradient ascent with momentum, on gradients from a few sampled waves.

Each step draws other waves, so its errors average out and no grid can be aliased. The step shrinks
geometrically, and is projected onto the site's rules. `python -m benchmarks.against_release` holds
the constants.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wavefarm.model.results.trial import Candidate
from wavefarm.model.value import Reals
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.criteria import Scored
from wavefarm.optimiser.problem.feasible_step import limits_near, nearly_nearest_move
from wavefarm.optimiser.problem.variables import Positions, Proposal

_FREQUENCIES = 4  # of one step, which several samples may share
# A step is the root-mean-square move of the devices, in wavelengths. A first step of the least
# only settles a layout; one of the most shakes it out of its basin, by the samples' own noise.
MIN_FIRST_STEP, MAX_FIRST_STEP, _LAST_STEP = 0.008, 0.12, 0.001
# The momentum rises with the step, between these.
_MOMENTUM_STEPS, _MOMENTA = (0.008, 0.03), (0.6, 0.9)
_MAX_STEP = 3  # of any one device, in those moves


class SampledAscent:
    """Climbs the objective or, where `climbs_q`, the q-factor. It counts no evaluations."""

    def __init__(
        self, archive: Archive, start: Proposal, climbs_q: bool, first_step: float, first_seed: int
    ) -> None:
        self.first_step = first_step
        self.proposal = replace(start, stage="climb", parameters=None)
        self._archive, self._climbs_q, self._seed = archive, climbs_q, first_seed
        self._velocity = np.zeros(start.points.shape)

    def candidates(self, count: int, share_done: float) -> list[Candidate]:
        """So many samples of the gradient here. Successive seeds cover the band evenly."""
        first = self._archive.candidate(
            self.proposal,
            want="sampled_gradient",
            climb_share=share_done,
            frequency_samples=max(_FREQUENCIES // count, 1),
        )
        self._seed += count
        return [first.replace(seed=self._seed - number) for number in range(count)]

    def step(self, samples: Sequence[Scored], share_done: float) -> None:
        region, points = self._archive.region, self.proposal.points
        by_device = np.sum([self._uphill(sample) for sample in samples], axis=0)
        gradient = Positions(region).gradient(self.proposal, by_device)
        step = self.first_step * (_LAST_STEP / self.first_step) ** share_done
        momentum = np.interp(step, _MOMENTUM_STEPS, _MOMENTA)
        self._velocity = momentum * self._velocity + gradient
        speeds = np.hypot(*self._velocity.T)
        if not speeds.any():
            return
        step *= region.wavelength_m
        typical_speed = np.sqrt(np.mean(speeds**2))
        wish = step * self._velocity / np.maximum(typical_speed, speeds / _MAX_STEP)[:, None]
        reach = 1.5 * _MAX_STEP * step
        moved = points + nearly_nearest_move(limits_near(region, points, reach, wish), wish, reach)
        if region.feasible(moved).all():
            self.proposal = replace(self.proposal, points=moved)

    def _uphill(self, sample: Scored) -> Reals:
        objective = self._archive.problem.objective
        gradient = sample.power_gradient if self._climbs_q else objective.read(sample).gradient
        assert gradient is not None
        return gradient


def climb_together(
    archive: Archive, ascents: Sequence[SampledAscent], steps: int, samples: int
) -> None:
    """Each step of each ascent has that many samples. It stops early if any of them fails."""
    for step in range(steps):
        candidates = [
            one for ascent in ascents for one in ascent.candidates(samples, (step + 1) / steps)
        ]
        answered = zip(candidates, archive.ask(candidates), strict=True)
        scored = [Scored(one, outcome.estimate) for one, outcome in answered if outcome.estimate]
        if len(scored) < len(candidates):
            return
        for number, ascent in enumerate(ascents):
            ascent.step(scored[number * samples : (number + 1) * samples], step / steps)
