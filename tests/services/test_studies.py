import numpy as np
import pytest

from tests.support.meddling import LAUNCHER, meddling
from tests.support.models import cheap_case
from tests.support.services import Stack, wait_for
from tests.support.undisturbed import (
    assert_undisturbed,
    ended,
    in_mid_study,
    study_case,
    undisturbed,
)
from wavefarm.model.errors import BusyError, InputError, LimitError, NotFoundError, StateError
from wavefarm.model.model_spec import model_spec
from wavefarm.optimiser.service.study_store import StudyStore
from wavefarm.transport.codec import to_message
from wavefarm.v1 import case_pb2

MAX_OPEN = 20


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    with Stack(folder, launcher=LAUNCHER, max_open_studies=MAX_OPEN) as stack:
        stack.start("all", "optimiser")
        yield stack


@pytest.fixture(scope="module")
def client(stack):
    return stack.client()


@pytest.fixture(scope="module")
def other_replica(stack):
    return stack.client(stack.services[1])


@pytest.fixture(scope="module")
def finished(client):
    return client.optimise(study_case())


def subjects_of(stack, study_id):
    streams = ("WAVEFARM_STUDIES", "WAVEFARM_OBJECTS", "WAVEFARM_CANDIDATES")
    return [subject for name in streams for subject in stack.stored(name) if study_id in subject]


def test_one_evaluator_gives_the_answer_of_one_process(client, finished):
    assert_undisturbed(client, finished.id)
    assert finished.case == study_case()
    assert finished.device_model_id == model_spec(study_case()).digest()
    assert finished.progress.best == finished.result.convergence[-1]
    assert not finished.held
    versions = {one.package: one.version for one in finished.versions}
    assert versions["numpy"] == np.__version__
    assert {"wavefarm", "capytaine", "python"} <= versions.keys()


@pytest.mark.parametrize("after", [0, 1, 17, 40, 79, 10_000])
def test_a_watch_gives_every_later_trial_before_it_says_that_the_study_has_ended(
    client, finished, after
):
    *earlier, (last, none) = client.watch_study(finished.id, after_trial=after)
    trials = [trial for _, some in earlier for trial in some]
    assert trials == undisturbed(study_case()).trials[after:]
    assert all(study.state == "searching" for study, _ in earlier)
    assert (last.result, none) == (finished.result, [])


def test_trials_come_in_pages(client, finished):
    pages = list(client._optimiser.pages("ListTrials", id=finished.id, page_size=7))
    numbers = [trial.number for page in pages for trial in page.trials]
    assert numbers == list(range(1, finished.progress.trials + 1))
    assert {len(page.trials) for page in pages[:-1]} == {7}


@pytest.mark.parametrize(
    ("call", "fields"),
    [
        ("ListStudies", {"page_size": -1}),
        ("ListStudies", {"page_token": "next"}),
        ("ListTrials", {"page_token": "-1"}),
        ("CreateStudy", {"request_id": "x" * 501}),
    ],
)
def test_a_bad_field_is_named(client, call, fields):
    with pytest.raises(InputError) as refusal:
        client._optimiser.call(call, **fields)
    assert refusal.value.field in fields


@pytest.mark.parametrize("study_id", ["", "*", ">", "a.b", "a b\r\n", "0" * 16])
def test_an_unknown_id_is_not_found(client, finished, study_id):
    for call in (client.get_study, client.cancel_study, client.resume_study, client.delete_study):
        with pytest.raises(NotFoundError):
            call(study_id)


def test_a_finished_study_is_neither_cancelled_nor_resumed(client, finished):
    for call in (client.cancel_study, client.resume_study):
        with pytest.raises(StateError, match=finished.id):
            call(finished.id)


def test_a_request_id_makes_one_study_on_any_replica(client, other_replica):
    case, request_id = study_case(max_evaluations=3).replace(name="a.> *"), "wavefarm.> é\n"
    study = client.create_study(case, request_id=request_id)
    assert other_replica.create_study(case, request_id=request_id).id == study.id
    with pytest.raises(InputError, match="another case"):
        client.create_study(study_case(), request_id=request_id)
    assert ended(client, study.id).name == "a.> *"


def test_a_search_that_cannot_run_is_refused_and_not_stored(stack, client):
    before = stack.stored("WAVEFARM_STUDIES").keys()
    with pytest.raises(InputError) as refusal:
        client.create_study(cheap_case(site=None))
    assert refusal.value.field == "site"
    assert stack.stored("WAVEFARM_STUDIES").keys() == before


@pytest.mark.parametrize(
    "change",
    [
        {"numerics": {"panel_size_m": 0.02}},
        {"device": cheap_case().device.replace(dofs=[{"motion": "heave"}])},
    ],
    ids=["found by hydrodynamics", "found by an evaluator"],
)
def test_bad_input_that_another_service_finds_ends_the_study_with_its_field(client, change):
    study = ended(client, client.create_study(study_case().replace(**change)).id)
    assert (study.state, study.progress.trials) == ("failed", 0)
    assert study.failure.bad_input
    assert study.failure.field.startswith(tuple(change))
    assert client.resume_study(study.id).failure is None
    assert ended(client, study.id).failure == study.failure


def test_cancelling_frees_the_queue_and_resuming_scores_no_logged_trial_again(
    stack, client, other_replica
):
    with in_mid_study(stack, client) as study_id:
        cancelled = other_replica.cancel_study(study_id)
        assert (cancelled.state, cancelled.held) == ("cancelled", False)
        wait_for(lambda: stack.services[0].metric("studies_held") == 0, "the holder to stop")
        assert stack.stored("WAVEFARM_CANDIDATES") == {}
        assert client.cancel_study(study_id) == cancelled
    client.score(study_case(), [[[0, 0]]])  # waits for the work in hand
    logged = list(client.list_trials(study_id))
    assert logged == undisturbed(study_case()).trials[: cancelled.progress.trials]
    poison = {trial.candidate.digest(): "raise" for trial in logged}
    with meddling(stack.folder, poison=poison):
        assert other_replica.resume_study(study_id).held
        assert_undisturbed(client, study_id)


def test_a_search_that_resumes_on_another_path_keeps_its_log_and_its_own_outcomes(stack, client):
    with in_mid_study(stack, client) as study_id:
        client.cancel_study(study_id)
    logged, other = list(client.list_trials(study_id)), study_case(seed=2)

    async def change_the_seed(broker):
        store = StudyStore(broker)
        head = await store.get(study_id)
        entry = head.successor()
        entry.case.CopyFrom(await store.objects.put(head.owner, to_message(other, case_pb2.Case)))
        await store.append(head.sequence, entry)

    stack.with_broker(change_the_seed)
    client.resume_study(study_id)
    result, trials = ended(client, study_id).result, list(client.list_trials(study_id))
    assert trials[: len(logged)] == logged
    assert [trial.number for trial in trials] == list(range(1, len(trials) + 1))
    assert result.findings[-1].code == "resumed_differently"
    assert result.replace(findings=result.findings[:-1]) == undisturbed(other).result


def test_a_deleted_studys_request_id_can_be_used_again_at_once(stack, client):
    with meddling(stack.folder, pause_s=1e6):
        for _ in range(3):
            client.delete_study(client.create_study(study_case(), request_id="again").id)
        study_id = client.create_study(study_case(), request_id="again").id
    assert_undisturbed(client, study_id)


def test_deleting_a_running_study_frees_its_storage_and_ends_its_watch(
    stack, client, other_replica
):
    with in_mid_study(stack, client) as study_id:
        watch = client.watch_study(study_id)
        next(watch)
        assert subjects_of(stack, study_id)
        other_replica.delete_study(study_id)
    with pytest.raises(NotFoundError):
        list(watch)
    wait_for(lambda: stack.services[0].metric("studies_held") == 0, "the holder to stop")
    assert subjects_of(stack, study_id) == []
    assert study_id not in [study.id for study in client.list_studies()]


def test_a_big_study_does_not_starve_a_small_one(stack, client, finished):
    big = study_case(algorithm="grid", max_evaluations=10_000, population=None)
    big = big.replace(device=big.device.replace(heading_deg=1))
    # With this pause a task holds one candidate, as the small study's first tasks do.
    with meddling(stack.folder, pause_s=0.15, of_case=big.for_scoring().digest()):
        big_id = client.create_study(big).id
        wait_for(lambda: client.get_study(big_id).progress.trials >= 2)
        small = client.create_study(study_case(max_evaluations=8, population=8))
        assert ended(client, small.id).state == "finished"
        # Taking turns, it scores about as many as the small one; its first batch alone has 64.
        assert client.cancel_study(big_id).progress.trials < 60


def test_twenty_studies_at_once_all_finish_and_one_more_is_refused(stack, client, other_replica):
    cases = [study_case(seed=seed, max_evaluations=8, population=4) for seed in range(MAX_OPEN)]
    with meddling(stack.folder, pause_s=1e6):
        replicas = [client, other_replica] * (MAX_OPEN // 2)
        ids = [one.create_study(case).id for one, case in zip(replicas, cases, strict=True)]
        with pytest.raises(BusyError, match="20 open studies"):
            client.create_study(study_case())
    for study_id in ids:
        assert_undisturbed(client, study_id)
    pages = list(client._optimiser.pages("ListStudies", page_size=6))
    listed = [study for page in pages for study in page.studies]
    assert [study.id for study in listed[:MAX_OPEN]] == ids[::-1]
    assert not any(study.HasField("case") or study.HasField("result") for study in listed)
    finished = sum(study.state == "finished" for study in client.list_studies())
    wait_for(lambda: stack.services[1].metric("studies", state="finished") == finished)


def test_a_case_a_trial_and_a_result_of_over_a_mebibyte_pass_through(stack, client):
    heights_m = np.linspace(0.5, 4, 40_000)
    seas = [{"height_m": one, "period_s": 6, "probability": 1 / 40_000} for one in heights_m]
    case = study_case(max_evaluations=8, population=4)
    study = client.optimise(case.replace(climate={"regular_waves": seas, "coming_from_deg": 270}))
    assert study.result.best.sea_state_powers_w.nbytes > 2**20
    assert study.result.best in [trial.outcome.evaluation for trial in client.list_trials(study.id)]
    assert not any("scratch" in subject for subject in subjects_of(stack, study.id))
    client.delete_study(study.id)
    wait_for(lambda: subjects_of(stack, study.id) == [])


def test_a_limit_that_only_the_running_study_meets_arrives_as_a_limit(stack):
    with pytest.raises(LimitError, match="panels"):
        stack.client().optimise(study_case().replace(numerics={"panel_size_m": 0.02}))
