"""A cheap stand-in for the evaluators, with a closed-form power and gradient."""

from collections.abc import Callable, Sequence

import numpy as np

from wavefarm.model.case import Case
from wavefarm.model.results.certainty import Sensitivity
from wavefarm.model.results.score import Evaluation, Score
from wavefarm.model.results.trial import ESTIMATES, Candidate, Outcome

ISOLATED_W = 1e5
RADIUS_M = 5.0
SQUARE = [[0, 0], [500, 0], [500, 500], [0, 500]]


def search_case(site=None, coming_from_deg=270, rated_power_w=None, **search) -> Case:
    return Case(
        water={"depth_m": 50},
        device={
            "hull": {"cylinder": {"radius_m": RADIUS_M, "draft_m": 5}},
            "dofs": [{"motion": "heave", "pto_damping": 1e5}],
            "rated_power_w": rated_power_w,
        },
        climate={
            "sea_states": [{"hs_m": 2, "te_s": 8, "probability": 1}],
            "coming_from_deg": coming_from_deg,
        },
        site=site or {"boundary": SQUARE, "min_spacing_m": 65},
        search=search,
    )


def repelling(offsets_m):
    """ln q that a neighbour at each offset costs a device, and its gradient by the offset."""
    squared = (offsets_m**2).sum(axis=-1) + 60.0**2
    return -300 / squared, (600 / squared**2)[..., None] * offsets_m


class FakeSea:
    """A ScoreBatch in which each device's ln q is a sum over its neighbours. It keeps a log."""

    displacement_loss = 0.0
    estimate_bias = 1.0

    def __init__(
        self,
        pair_effect: Callable = repelling,
        finer: Callable[[np.ndarray], float] = lambda layout: 1.0,
        fails: Callable[[Candidate], bool] = lambda candidate: False,
    ) -> None:
        self.pair_effect, self.finer, self.fails = pair_effect, finer, fails
        self.batches: list[Sequence[Candidate]] = []

    @property
    def counted(self) -> list[Candidate]:
        return [one for batch in self.batches for one in batch if one.is_counted]

    def __call__(self, candidates: Sequence[Candidate]) -> list[Outcome]:
        self.batches.append(candidates)
        return [self.answer(candidate) for candidate in candidates]

    def answer(self, candidate: Candidate) -> Outcome:
        layout = candidate.layout
        if self.fails(candidate):
            return Outcome(failure="the evaluator died")
        if candidate.want == "pairs":
            effects = [self.pair_effect(sign * layout)[0] for sign in (1, -1)]
            return Outcome(pair_q_factors=np.exp(effects).T)
        if candidate.want == "sensitivity":
            return Outcome(sensitivity=self.sensitivity(layout, bool(candidate.accuracy)))
        powers_w, gradient_w_m = self.powers(layout)
        if candidate.want in ("fine_score", "evaluation"):
            powers_w = powers_w * self.finer(layout)
        if candidate.want in ESTIMATES:
            powers_w = powers_w * self.estimate_bias
        totals = {
            "mean_power_w": powers_w.sum(),
            "isolated_power_w": ISOLATED_W,
            "q_factor": powers_w.mean() / ISOLATED_W,
        }
        if candidate.want == "evaluation":
            return Outcome(evaluation=_evaluation(layout, powers_w, totals))
        if candidate.want == "sampled_gradient":
            noise = np.random.default_rng(candidate.seed).standard_normal(layout.shape)
            gradient_w_m = gradient_w_m + noise * gradient_w_m.std()
        gradient = gradient_w_m if candidate.want in ("gradient", "sampled_gradient") else None
        score = Score(**totals, device_powers_w=powers_w, gradient_w_m=gradient)
        return Outcome(estimate=score) if candidate.want in ESTIMATES else Outcome(score=score)

    def sensitivity(self, layout, is_estimate):
        """Turning the waves changes nothing here. A displacement costs `displacement_loss`."""
        q = self.powers(layout)[0].mean() / ISOLATED_W
        q *= self.estimate_bias if is_estimate else 1
        return Sensitivity(
            direction_deg=10,
            turned_q_factor=q,
            position_m=10,
            displaced_q_factor=q - self.displacement_loss,
            displaced_sampling_error=0,
        )

    def powers(self, layout):
        others = ~np.eye(len(layout), dtype=bool)
        effects, slopes = self.pair_effect(layout - layout[:, None])
        powers_w = ISOLATED_W * np.exp((effects * others).sum(axis=1))
        pulls = (powers_w[:, None] * others)[..., None] * slopes
        return powers_w, pulls.sum(axis=0) - pulls.sum(axis=1)


def _evaluation(layout, powers_w, totals) -> Evaluation:
    return Evaluation(
        **totals,
        device_count=len(layout),
        annual_energy_wh=8760 * powers_w.sum(),
        numerical_error=0,
        devices=[
            {"x_m": x, "y_m": y, "mean_power_w": power, "q_factor": power / ISOLATED_W}
            for (x, y), power in zip(layout, powers_w, strict=True)
        ],
        sea_state_powers_w=[powers_w],
        isolated_sea_state_powers_w=[ISOLATED_W],
        frequency_count=1,
        heading_count=1,
        evanescent_modes=0,
        device_model_id="fake",
    )
