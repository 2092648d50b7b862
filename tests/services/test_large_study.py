"""A study that is steered by estimates, through real gRPC calls and a real NATS server."""

from tests.support.models import cheap_case
from tests.support.services import Stack
from wavefarm.evaluator.scorer import Scorer
from wavefarm.optimiser.loop import run_search


def test_two_evaluators_give_the_answer_of_one_process(tmp_path):
    search = {"algorithm": "free", "device_count": 28, "max_evaluations": 14, "min_q_factor": 0}
    site = {"boundary": [[0, 0], [250, 0], [250, 250], [0, 250]], "min_spacing_m": 30}
    case = cheap_case(search=search, site=site)
    case = case.replace(climate=case.climate.replace(spreading_s=10))
    with Stack(tmp_path) as stack:
        stack.start("evaluator", "evaluator", "hydrodynamics", "optimiser")
        client = stack.client()
        study = client.optimise(case)
        wants = {trial.candidate.want for trial in client.list_trials(study.id)}
        scorer = Scorer(case, client.export_device_model(study.device_model_id))

    here = run_search(case, scorer.model.radius_m, lambda batch: list(map(scorer.answer, batch)))
    assert wants >= {"estimate", "sampled_gradient", "score"}
    assert study.progress.evaluations == study.result.evaluations
    assert study.result.best.devices == here.best.devices
    assert study.result.convergence == here.convergence
