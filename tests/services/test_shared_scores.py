"""Two evaluators give one score, with the bits of one process, whatever befalls the helper."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import grpc
import pytest

from tests.support.meddling import meddling
from tests.support.models import device_model
from tests.support.services import PATIENCE_S, Stack, wait_for
from tests.support.sharing import CASES, LAUNCHER, LAYOUT
from tests.support.stored_model import store_model
from tests.support.undisturbed import ended
from wavefarm.evaluator.scorer import Scorer
from wavefarm.model.results.score import Evaluation
from wavefarm.transport.codec import from_message, message_of
from wavefarm.v1.evaluator_service_pb2 import EvaluateLayoutRequest, WatchEvaluationRequest
from wavefarm.v1.evaluator_service_pb2_grpc import EvaluatorServiceStub

CASE = CASES["linear"]
# The permissions that docs/deployment.md asks for.
SUBJECTS = ["wavefarm.>", "_INBOX.>"]
USER = {"user": "service", "permissions": {"publish": [*SUBJECTS, "$JS.>"], "subscribe": SUBJECTS}}
NATS = {"authorization": {"users": [USER]}, "no_auth_user": "service"}


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("shared"), 1, NATS, LAUNCHER) as stack:
        store_model(stack, CASE, device_model(CASE))
        stack.lender, stack.helper = stack.start("evaluator", "all")
        yield stack


@cache
def scorer(case):
    return Scorer(case, device_model(case))


def shares(service, outcome):
    return service.metric("shares_total", outcome=outcome)


def is_same(evaluation, expected):
    """A service adds the findings of the case, and names the model as its store does."""
    differing = {"findings": (), "device_model_id": ""}
    return evaluation.replace(**differing) == expected.replace(**differing)


def assert_scored_despite(stack, fault):
    with meddling(stack.folder, lender_waits_s=PATIENCE_S, helper=fault):
        assert stack.client(stack.lender).score(CASE, [LAYOUT]) == [scorer(CASE).score(LAYOUT)]


@pytest.mark.parametrize("name", CASES)
def test_every_pass_is_shared_and_no_bit_changes(stack, name):
    case, client = CASES[name], stack.client(stack.lender)
    before = shares(stack.helper, "delivered")
    with meddling(stack.folder, lender_waits_s=PATIENCE_S):
        gradient = client.gradient(case, LAYOUT)
        evaluation = client.evaluate(case, LAYOUT, wave_field=True)
    assert gradient == scorer(case).score(LAYOUT, gradient=True)
    assert is_same(evaluation, scorer(case).evaluate(LAYOUT, wave_field=True))
    assert shares(stack.helper, "delivered") > before
    assert '"level": "error"' not in stack.lender.log.read_text()  # as for what cannot travel
    assert (
        shares(stack.helper, "given_back") == stack.lender.metric("malformed_messages_total") == 0
    )


def test_a_studys_trials_and_its_final_evaluation_are_shared(stack):
    site = {"boundary": [[0, 0], [150, 0], [150, 150], [0, 150]], "min_spacing_m": 50}
    search = {"algorithm": "grid", "device_count": 4, "max_evaluations": 1, "min_q_factor": 0}
    client, evaluators = stack.client(), (stack.lender, stack.helper)
    before = sum(shares(one, "delivered") for one in evaluators)
    with meddling(stack.folder, lender_waits_s=0.5):  # both may be lenders at once
        study = ended(client, client.create_study(CASE.replace(site=site, search=search)).id)
    assert study.state == "finished", study.failure
    for trial in client.list_trials(study.id):
        expected = scorer(CASE).answer(trial.candidate)
        assert trial.outcome.score == expected.score
        assert not expected.evaluation or is_same(trial.outcome.evaluation, expected.evaluation)
    assert sum(shares(one, "delivered") for one in evaluators) > before


def test_a_watcher_hears_the_progress_and_then_the_evaluation(stack):
    request = message_of(WatchEvaluationRequest, case=CASE, layout=LAYOUT)
    with grpc.insecure_channel(stack.lender.address) as channel:
        # The wait for a share that never comes makes the evaluation long enough to report on.
        with meddling(stack.folder, lender_waits_s=PATIENCE_S, helper="spin"):
            events = EvaluatorServiceStub(channel).WatchEvaluation(request)
            first = next(events)
        *others, last = events
    parts = [event.part_done for event in (first, *others, last)]
    assert parts == sorted(parts)
    assert 0 < parts[0] <= parts[-1] == 1
    assert not any(event.HasField("evaluation") for event in (first, *others))
    assert is_same(from_message(last.evaluation, Evaluation), scorer(CASE).evaluate(LAYOUT))


@pytest.mark.parametrize("ending", ["cancel", "deadline"])
def test_a_helper_stops_when_the_caller_goes(stack, ending):
    before, request = shares(stack.helper, "dropped"), {"case": CASE, "layout": LAYOUT}
    with (
        grpc.insecure_channel(stack.lender.address) as channel,
        meddling(stack.folder, lender_stalls=True, helper="spin"),
    ):
        call = EvaluatorServiceStub(channel).EvaluateLayout.future(
            message_of(EvaluateLayoutRequest, **request), 3 if ending == "deadline" else None
        )
        wait_for((stack.folder / "helping").exists, "the helper to begin")
        if ending == "cancel":
            call.cancel()
        wait_for(lambda: not (stack.folder / "helping").exists(), "the helper to stop")
        assert call.done()
    wait_for(lambda: shares(stack.helper, "dropped") > before)


def test_a_helpers_own_caller_comes_first(stack):
    before = shares(stack.helper, "given_back")
    with ThreadPoolExecutor(1) as pool:
        with meddling(stack.folder, lender_stalls=True, helper="spin"):
            shared = pool.submit(stack.client(stack.lender).score, CASE, [LAYOUT])
            wait_for((stack.folder / "helping").exists, "the helper to begin")
            [alone] = stack.client(stack.helper).score(CASE, [LAYOUT[:1]])
            wait_for(lambda: shares(stack.helper, "given_back") > before)
        assert alone.q_factor == pytest.approx(1)
        assert shared.result() == [scorer(CASE).score(LAYOUT)]


def test_a_helper_that_fails_is_not_tried_again_in_that_pass(stack):
    before = shares(stack.helper, "given_back")
    assert_scored_despite(stack, "raise")
    assert wait_for(lambda: shares(stack.helper, "given_back") - before) == 1


def test_a_helper_that_hangs_costs_only_time(stack):
    assert_scored_despite(stack, "hang")


def test_the_helper_and_nats_may_both_die_in_the_middle_of_a_pass(stack):
    with ThreadPoolExecutor(1) as pool:
        with meddling(stack.folder, lender_stalls=True, helper="spin"):
            shared = pool.submit(stack.client(stack.lender).score, CASE, [LAYOUT])
            wait_for((stack.folder / "helping").exists, "the helper to begin")
            stack.helper.kill()
            stack.nodes[0].kill()
        assert shared.result() == [scorer(CASE).score(LAYOUT)]
