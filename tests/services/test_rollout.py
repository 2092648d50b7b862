"""The release and today's code on one NATS. The tests follow a rollout, so they run in order."""

import signal

import grpc
import pytest

from tests.support.meddling import LAUNCHER, meddling
from tests.support.services import ROLES, Stack, wait_for
from tests.support.undisturbed import assert_undisturbed, ended, in_mid_study, study_case
from wavefarm.evaluator.scorer import Scorer
from wavefarm.model.errors import InputError, StateError
from wavefarm.model.results.trial import ESTIMATES, Candidate
from wavefarm.optimiser.service.dispatch import Dispatcher, Question
from wavefarm.transport import rollout
from wavefarm.transport.codec import message_of, to_message
from wavefarm.transport.objects import ObjectStore
from wavefarm.v1 import case_pb2, trial_pb2
from wavefarm.v1.evaluator_service_pb2 import ScoreLayoutsRequest
from wavefarm.v1.evaluator_service_pb2_grpc import EvaluatorServiceStub
from wavefarm.v1.queue_pb2 import ScoringTask
from wavefarm.v1.storage_pb2 import ModelRecord, StudyEntry

OLD = study_case(max_evaluations=24, population=8)
NEW = OLD.replace(device=OLD.device.replace(efficiency=0.5))
PAIR = [[0, 0], [0, 60]]


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rollout")
    with Stack(folder, launcher=LAUNCHER, lease_s=4, ack_wait_s=4, drain_s=0.5) as stack:
        stack.older = dict(zip(ROLES, stack.start(*ROLES, released=True), strict=True))
        stack.newer = {}
        yield stack


def newer(stack, *roles):
    """Those that are not yet running start together."""
    missing = [role for role in roles if role not in stack.newer]
    stack.newer.update(zip(missing, stack.start(*missing), strict=True))
    return [stack.newer[role] for role in roles]


def assert_right(client, study_id):
    """Either release may have scored a trial, so each is scored again here."""
    study = ended(client, study_id)
    assert study.state == "finished", study.failure
    scorer = Scorer(study.case, client.export_device_model(study.device_model_id))
    scored = [trial for trial in client.list_trials(study_id) if trial.outcome.score]
    assert len(scored) >= study.result.evaluations > 0
    for trial in scored:
        power_w = scorer.answer(trial.candidate).score.mean_power_w
        assert trial.outcome.score.mean_power_w == pytest.approx(power_w, rel=1e-6)
    best = study.result.best
    assert best.mean_power_w == pytest.approx(scorer.evaluate(best.layout).mean_power_w, rel=1e-6)
    assert study.result.feasible
    return study


def outcomes_of_estimates(stack):
    """Of one batch with a score, an estimate and a sampled gradient."""
    model_id = stack.client().compute_device_model(OLD).id
    candidates = [Candidate(layout=PAIR, want=want) for want in ("score", *ESTIMATES)]
    contents = [to_message(one, trial_pb2.Candidate).SerializeToString() for one in candidates]
    questions = list(map(Question, candidates, contents))

    async def settle(broker):
        case = await ObjectStore(broker).put("a", to_message(OLD.for_scoring(), case_pb2.Case))
        names = {"study_id": "a", "holder": "b", "device_model_id": model_id}
        dispatcher = Dispatcher(broker, ScoringTask(format_version=1, case=case, **names), 1e6)
        async with dispatcher.listening():
            await dispatcher.settle(questions, lambda: None)

    stack.with_broker(settle)
    stack.over_nats(lambda nc: nc.jetstream().purge_stream("WAVEFARM_CANDIDATES"))
    return [question.outcome for question in questions]


def test_a_released_server_is_given_no_key_that_it_would_ignore(stack):
    client = stack.client()
    for call in (lambda: client.create_study(NEW), lambda: client.evaluate(NEW, PAIR)):
        with pytest.raises(InputError, match="older wavefarm") as refusal:
            call()
        assert refusal.value.field == "device.efficiency"
    assert not list(client.list_studies())
    assert client.evaluate(OLD, PAIR).mean_power_w > 0


def test_among_released_evaluators_estimates_fail_and_scores_do_not(stack, monkeypatch):
    monkeypatch.setattr(rollout, "_PATIENCE_S", 0)
    score, *estimates = outcomes_of_estimates(stack)
    assert score.score.q_factor > 0
    assert all("evaluators are of an older wavefarm" in one.failure for one in estimates)


def test_a_new_optimiser_among_released_workers_runs_an_old_case_and_refuses_a_new_one(stack):
    client = stack.client(*newer(stack, "optimiser"))
    with meddling(stack.folder, older_patience_s=2):
        old, new = client.create_study(OLD), client.create_study(NEW)
        assert_right(client, old.id)
        refused = ended(client, new.id)
    assert (old.format_version, new.format_version) == (1, 2)
    assert (refused.state, refused.progress.trials) == ("failed", 0)
    assert "evaluators are of an older wavefarm" in refused.failure.message
    with pytest.raises(StateError, match="newer wavefarm"):
        stack.client(stack.older["optimiser"]).resume_study(new.id)
    assert len(list(stack.client(stack.older["optimiser"]).list_studies())) == 2


def test_among_workers_of_both_releases_only_the_new_ones_take_a_new_case(stack):
    client = stack.client(*newer(stack, *ROLES))
    scored = stack.older["evaluator"].metric("candidates_total")
    case = NEW.replace(search=NEW.search.replace(max_evaluations=8, population=4))
    put_back = stack.older["evaluator"].metric("queue_wait_seconds_count")
    with meddling(stack.folder, put_back_s=0.05):
        assert_undisturbed(client, client.create_study(case).id)
    assert stack.older["evaluator"].metric("queue_wait_seconds_count") > put_back
    assert stack.older["evaluator"].metric("candidates_total") == scored
    assert stack.older["hydrodynamics"].is_running


def test_among_evaluators_of_both_releases_estimates_are_answered(stack):
    newer(stack, "evaluator")
    with meddling(stack.folder, put_back_s=0.05):
        score, estimate, sampled = outcomes_of_estimates(stack)
    assert estimate.estimate.q_factor == pytest.approx(score.score.q_factor, rel=0.05)
    assert sampled.estimate.gradient_w_m.shape == (2, 2)


def test_a_released_leader_gets_no_frequency_by_the_new_method(stack):
    old, [new] = stack.older["hydrodynamics"], newer(stack, "hydrodynamics")
    client, case = stack.client(old), OLD.replace(water={"depth_m": 32})
    solved = new.metric("bem_seconds_count")
    new.send(signal.SIGSTOP)
    with meddling(stack.folder, bem_pause_s=0.3):
        model_id = client._hydrodynamics.call("ComputeDeviceModel", case=case).status.id
        wait_for(lambda: client.get_device_model(model_id).progress.frequencies_done, "the BEM")
        new.send(signal.SIGCONT)
        assert client.compute_device_model(case).state == "ready"
    # If the machine starved the old leader of its claim, the new one has begun afresh.
    is_new_method = client.export_device_model(model_id).mesh_study is not None
    assert (new.metric("bem_seconds_count") > solved) == is_new_method


def test_a_released_study_is_rolled_forward_while_it_runs(stack):
    client = stack.client(*newer(stack, *ROLES))
    case = OLD.replace(water={"depth_m": 33})
    assert stack.older["hydrodynamics"].stop() == 0
    with in_mid_study(stack, stack.client(*stack.older.values()), case) as study_id:
        for service in stack.older.values():
            assert service.stop() == 0
        logged = list(client.list_trials(study_id))
    assert_right(client, study_id)
    assert list(client.list_trials(study_id))[: len(logged)] == logged


def test_a_field_of_a_later_release_is_refused(stack):
    request = message_of(ScoreLayoutsRequest, case=OLD, layouts=[PAIR])
    request.case.device.dofs[0].MergeFromString(b"\xb8\x3e\x01")
    with grpc.insecure_channel(newer(stack, "evaluator")[0].address) as channel:
        answer = EvaluatorServiceStub(channel).ScoreLayouts.future(request)
        assert answer.code() == grpc.StatusCode.INVALID_ARGUMENT
        assert answer.details().startswith("device.dofs[0]: holds field number 999")
        assert dict(answer.initial_metadata())["wavefarm-format"] == "2"
        assert dict(answer.trailing_metadata())["wavefarm-field"] == "case.device.dofs[0]"


def test_records_of_a_later_release_are_listed_with_the_others(stack):
    hydrodynamics, optimiser = newer(stack, "hydrodynamics", "optimiser")
    client = stack.client(hydrodynamics, optimiser)
    client.compute_device_model(OLD)
    models, studies = list(client.list_device_models()), list(client.list_studies())
    later = {
        "wavefarm.models.imported.ffff": ModelRecord(format_version=3, status={"state": 9}),
        "wavefarm.studies.later": StudyEntry(
            format_version=3, study={"id": "later", "state": 9, "progress": {}}
        ),
    }
    for subject, record in later.items():
        stack.over_nats(
            lambda nc, s=subject, r=record: nc.jetstream().publish(s, r.SerializeToString())
        )
    for before, now in ((models, client.list_device_models()), (studies, client.list_studies())):
        *others, last = now
        assert others == before
        assert "newer wavefarm" in last.failure.message
    wait_for(lambda: optimiser.metric("studies") == len(studies) + 1, "the gauge to count it")
