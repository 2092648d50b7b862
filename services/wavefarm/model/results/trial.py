"""The unit of work between the optimiser and the evaluators."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal

from pydantic import Field

from wavefarm.model.inputs.uncertainty import Draws, Seed
from wavefarm.model.results.certainty import Sensitivity
from wavefarm.model.results.score import Evaluation, PtoDesign, Score
from wavefarm.model.results.verdict import Verdict
from wavefarm.model.value import Matrix, NotNegative, Points, Value, Vector

Want = Literal[
    "score",
    "gradient",
    "fine_score",
    "evaluation",
    "pairs",
    "sensitivity",
    "estimate",
    "sampled_gradient",
]
ESTIMATES = ("estimate", "sampled_gradient")


class Candidate(Value):
    """A question for an evaluator. With the case and the model, it alone fixes the answer."""

    layout: Points
    """Device centres, m. For pairs: each point is a neighbour's offset from one device."""
    want: Want = "score"
    """What is asked: a score, with its gradient or on the finer grid, or one of the others."""
    extent_m: NotNegative = 0.0
    """Choose grids for at least this extent, m, so that moving a device does not change them."""
    spacing_m: NotNegative = 0.0
    """Choose truncation for at most this spacing, m, for the same reason. 0 is the layout's own."""
    stage: str = ""
    """The step of the algorithm that proposed it. Evaluators ignore it."""
    parameters: Vector | None = None
    """Its lattice parameters, m and degrees. Evaluators ignore them."""
    pto: PtoDesign | None = None
    """A PTO setting for each device, in place of the device's own. For pairs, one for both."""
    draws: Draws | None = None
    """Answer with the expectation over this many draws of the case's `uncertainty`."""
    seed: Seed | None = None
    """Of those draws, or of a sampled gradient's waves. Unset, 0."""
    accuracy: Annotated[float, Field(gt=0, le=0.05)] | None = None
    """For an estimate or a sensitivity: the error allowed, in place of `numerics.accuracy`."""
    frequency_samples: Annotated[int, Field(ge=1, le=1024)] | None = None
    """For a sampled gradient: how many frequencies to draw. Unset, 1."""
    climb_share: NotNegative | None = None
    """For a sampled gradient: the share of its climb that is then done. Evaluators ignore it."""

    @property
    def is_counted(self) -> bool:
        """Whether it is an evaluation of the budget. Samples, baselines and checks are not."""
        is_score = self.want in ("score", "gradient", "estimate")
        return is_score and self.stage not in ("baseline", "lone_device", "confirm")


class Outcome(Value):
    """An evaluator's answer: one of these is set."""

    score: Score | None = None
    """For a score, a gradient or a fine score."""
    evaluation: Evaluation | None = None
    """For an evaluation, with its wave field."""
    pair_q_factors: Matrix | None = None
    """(P, 2) for pairs: q of the device at the origin, and of its neighbour."""
    failure: str = ""
    """Why there is no answer. Beside a score, why the caller could not judge it."""
    verdict: Verdict | None = None
    """Beside a score or an evaluation, in a study that its caller judges."""
    sensitivity: Sensitivity | None = None
    """For a sensitivity."""
    estimate: Score | None = None
    """For an estimate or a sampled gradient. It steers a search, and is no figure to report."""


class Trial(Value):
    """One entry of a study's log."""

    number: int
    """Its place in the log, from 1."""
    candidate: Candidate
    """What was asked."""
    outcome: Outcome
    """What was answered."""


ScoreBatch = Callable[[Sequence[Candidate]], Sequence[Outcome]]
"""Answers candidates in their order: in this process, over NATS, or from a study's log."""
