"""A cheap trial of a layout against spreading, direction and position, where none is uncertain."""

import numpy as np
from scipy.spatial.distance import pdist

from wavefarm.evaluator.uncertainty.draws import Draws
from wavefarm.evaluator.uncertainty.ensemble import SENSITIVITY_STREAM, Ensemble, mean_q_factor
from wavefarm.model.inputs.uncertainty import Uncertainty
from wavefarm.model.physics.long_crested import ORDINARY_SPREADING_S, is_long_crested
from wavefarm.model.physics.seas import seas_of
from wavefarm.model.results.certainty import Sensitivity
from wavefarm.model.results.trial import Candidate

# Ordinary departures from a case, set by judgement. A small farm gets a smaller displacement.
_DIRECTION_DEG = 10.0
_POSITION_M, _SHARE_OF_SPACING = 10.0, 1 / 6
_DRAWS, _DRAWS_OF_MANY, _MANY_DEVICES = 8, 4, 40  # many devices average out their own errors
# A large farm's changes are found at this accuracy, and added to its working q.
# tests/evaluator/test_large_farms.py holds them.
_LARGE_FARM, _ACCURACY_OF_CHANGES = 64, 0.01


def sensitivity(ensemble: Ensemble, candidate: Candidate) -> Sensitivity:
    """The q of the `candidate`'s layout and PTO under each departure. It takes 8 to 13 scores.

    With an `accuracy` they are estimates, for a caller that knows the error of its own estimate.
    """
    plain, count = Candidate(layout=candidate.layout, pto=candidate.pto), len(candidate.layout)
    trial, offset = ensemble, 0.0
    if candidate.accuracy is not None:
        trial = ensemble = ensemble.at_accuracy(candidate.accuracy)
    elif count > _LARGE_FARM and ensemble.case.numerics.accuracy < _ACCURACY_OF_CHANGES / 2:
        trial = ensemble.at_accuracy(_ACCURACY_OF_CHANGES)
        scores = [one.answer(0, plain).score for one in (ensemble, trial)]
        working_q, loose_q = (score.q_factor for score in scores if score)
        offset = working_q - loose_q
    turned = [trial.answer(share * _DIRECTION_DEG, plain).score for share in (-1, -0.5, 0.5, 1)]
    position_m = min(_POSITION_M, _SHARE_OF_SPACING * pdist(plain.layout).min(initial=np.inf))
    spread = Uncertainty(position_m=position_m)
    draw_count = _DRAWS if count <= _MANY_DEVICES else _DRAWS_OF_MANY
    drawn = trial.scores(plain, Draws.sample(draw_count, count, spread, SENSITIVITY_STREAM), spread)
    displaced_q, error = mean_q_factor(np.array([one.powers_w for one in drawn]))
    spread_score, case = None, ensemble.case
    if is_long_crested(seas_of(case.climate)).any():
        climate = case.climate.replace(spreading_s=ORDINARY_SPREADING_S)
        spread_score = ensemble.prepare(case.replace(climate=climate)).answer(plain).score
    return Sensitivity(
        direction_deg=_DIRECTION_DEG,
        turned_q_factor=min(score.q_factor for score in turned if score) + offset,
        position_m=position_m,
        displaced_q_factor=displaced_q + offset,
        displaced_sampling_error=error,
        spreading_s=ORDINARY_SPREADING_S if spread_score else None,
        spread_q_factor=spread_score.q_factor if spread_score else None,
    )
