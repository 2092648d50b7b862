"""The constraints that a case, or its caller, puts on a scored layout."""

import math

import numpy as np

from wavefarm.optimiser.problem.criteria import Constraint, Reading, Scored, gradient_of

# One device alone has q = 1 only to rounding.
_ROUNDING = 1e-12

ESTIMATE_DRAWS, SEARCH_DRAWS, CHECK_DRAWS = 4, 16, 128
"""Of uncertain positions and direction: for an estimate, a search's score, and its final check.

`python -m benchmarks.design uncertainty` holds them."""

# An expected q must clear its minimum by this many of the final check's sampling errors.
_STANDARD_ERRORS = 2.0
# The relative error of a stroke's exceedance on the working grid. Set by judgement.
_EXCEEDANCE_ERROR = 0.02


class MinimumQ(Constraint):
    """`search.min_q_factor`, on the expected q where a score has draws.

    `accuracy` is the relative error of a working score.
    """

    depends_on_place = False

    def __init__(self, min_q: float, accuracy: float) -> None:
        self.min_q, self._accuracy = min_q, accuracy

    def read(self, scored: Scored) -> list[Reading]:
        score, gradient = scored.score, scored.power_gradient
        margin = score.q_factor - self.min_q - self._allowance(scored)
        if gradient is not None:
            if score.isolated_pto_gradient is not None:
                # q = P / P_alone, so dq = (dP - q dP_alone) / P_alone.
                alone = gradient_of(np.zeros((scored.count, 2)), score.isolated_pto_gradient)
                gradient = gradient - score.q_factor * alone
            gradient = gradient * (1 / scored.power_per_q_w)
        # An estimate's true error is well within half of the accuracy that it was asked for.
        accuracy = max(self._accuracy, (scored.candidate.accuracy or 0) / 2)
        relative_error = accuracy + (score.sampling_error or 0)
        error = relative_error * score.q_factor if scored.count > 1 else 0.0
        return [Reading(0.0 if -_ROUNDING <= margin < 0 else margin, 1.0, gradient, error)]

    def shortfall(self, scored: Scored) -> str:
        q, devices = scored.score.q_factor, "devices" if scored.count > 1 else "device"
        if scored.candidate.draws:
            return (
                f"the expected q is {q:.4f} with {scored.count} {devices}, and must clear "
                f"search.min_q_factor, {self.min_q:g}, by {self._allowance(scored):.2g} for its "
                "sampling error"
            )
        return (
            f"q is {q:.4f} with {scored.count} {devices}, {self.min_q - q:.2g} short of "
            f"search.min_q_factor, {self.min_q:g}"
        )

    def _allowance(self, scored: Scored) -> float:
        """So that the minimum holds on fresh draws too. The error falls as 1/√draws."""
        score, draws = scored.score, scored.candidate.draws or 0
        sampling_error = (score.sampling_error or 0) * score.q_factor
        return _STANDARD_ERRORS * sampling_error * math.sqrt(draws / CHECK_DRAWS)


class StrokeLimit(Constraint):
    """No PTO's stroke is past its limit for more than this share of the year."""

    depends_on_place = False

    def __init__(self, max_exceedance: float) -> None:
        self.max_exceedance = max_exceedance

    def read(self, scored: Scored) -> list[Reading]:
        # The exceedance falls about as exp(-limit²/2σ²), so its logarithm is nearly linear.
        score, exceedance = scored.score, max(scored.score.stroke_exceedance or 0, 1e-30)
        gradient = None
        if score.gradient_w_m is not None:
            by_pto = gradient_of(np.zeros((scored.count, 2)), score.stroke_pto_gradient)
            gradient = -by_pto / exceedance
        margin = math.log(self.max_exceedance / exceedance)
        return [Reading(margin, 1 - math.log(self.max_exceedance), gradient, _EXCEEDANCE_ERROR)]

    def shortfall(self, scored: Scored) -> str:
        return (
            f"a stroke is past its limit for {scored.score.stroke_exceedance:.2%} of the year, and "
            f"search.max_stroke_exceedance allows {self.max_exceedance:.2%}"
        )


class CallersConstraints(Constraint):
    """The margins in the caller's verdict. Its word on feasibility counts as one more, of ±1."""

    def __init__(self) -> None:
        # Each margin keeps its first size as its scale, so that all violations can be compared.
        self._scales: dict[int, float] = {}

    def read(self, scored: Scored) -> list[Reading]:
        verdict = scored.verdict
        assert verdict is not None
        readings = []
        for number, margin in enumerate(() if verdict.margins is None else verdict.margins):
            if margin:
                self._scales.setdefault(number, abs(margin))
            readings.append(Reading(float(margin), self._scales.get(number, 1.0)))
        return [*readings, Reading(-1.0 if verdict.feasible is False else 1.0)]

    def shortfall(self, scored: Scored) -> str:
        *margins, _ = self.read(scored)
        broken = [
            f"constraints[{number}] is {margin.value:.4g}, and must be 0 or more"
            for number, margin in enumerate(margins)
            if margin.value < 0
        ]
        return "; ".join(broken) or "the caller judged it infeasible"
