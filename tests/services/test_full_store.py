"""A store of a few megabytes is filled, on one NATS server and on three."""

import math

import pytest

from tests.support.meddling import LAUNCHER
from tests.support.programs import http_get
from tests.support.services import Stack, wait_for
from tests.support.store_filling import fill_as_another_user, fill_with_models, free_the_other_users
from tests.support.stored_model import store_model
from tests.support.undisturbed import (
    assert_undisturbed,
    built_here,
    ended,
    in_mid_study,
    study_case,
)
from wavefarm.model.errors import BusyError, NotFoundError
from wavefarm.model.model_spec import model_spec

STORE_BYTES = 8_000_000
CASE = study_case(max_evaluations=48)


@pytest.fixture(scope="module", params=[1, 3], ids=["one server", "three servers"])
def stack(request, tmp_path_factory):
    folder, config = tmp_path_factory.mktemp("full"), {"jetstream": {"max_file_store": STORE_BYTES}}
    with Stack(folder, request.param, config, LAUNCHER, lease_s=6) as stack:
        store_model(stack, CASE, built_here(model_spec(CASE)))
        stack.start("all")
        yield stack


def probe(stack, query=""):
    return http_get(f"http://{stack.services[0].metrics_address}/readyz{query}")[0]


def test_new_work_is_refused_in_time_and_the_store_can_be_emptied(stack):
    client, [service] = stack.client(patience_s=0), stack.services
    with in_mid_study(stack, client, CASE) as study_id:
        refusal = fill_with_models(client)
        assert isinstance(refusal, BusyError)
        assert "the store is full" in str(refusal)
        for begin in (client.optimise, client.compute_device_model):
            with pytest.raises(BusyError, match=r"store is full \([67]\.\d of 8\.0 MB"):
                begin(CASE.replace(water={"depth_m": 44}))
        wait_for(lambda: probe(stack) == 503, "the probe to fail")
        assert (probe(stack, "?exclude=storage"), service.metric("store_full")) == (200, 1)
        assert service.metric("store_capacity_bytes") == pytest.approx(STORE_BYTES, rel=2e-3)
        assert client.cancel_study(study_id).state == "cancelled"
    assert len(list(client.list_trials(study_id))) >= 4
    assert client.get_storage().full
    assert len(client.prune_device_models(0)) > 5
    wait_for(lambda: probe(stack) == 200, "the probe to pass")
    client.resume_study(study_id)
    assert_undisturbed(client, study_id)
    client.delete_study(study_id)
    assert not any("limits exceeded" in node.log.read_text() for node in stack.nodes)


def test_a_running_study_stops_with_the_cause_and_resumes_to_the_same_answer(stack):
    client = stack.client()
    with in_mid_study(stack, client, CASE) as study_id:
        fill_as_another_user(stack, 0.96 * STORE_BYTES - client.get_storage().used_bytes)
        wait_for(lambda: stack.services[0].metric("store_used_bytes") > 0.95 * STORE_BYTES)
    assert "the store is full" in ended(client, study_id).failure.message
    free_the_other_users(stack)
    client.resume_study(study_id)
    assert_undisturbed(client, study_id)


def test_cancel_and_delete_work_where_nats_itself_refuses_every_write(stack):
    if len(stack.nodes) > 1:
        pytest.skip("a cluster that is past its limit elects no leader")
    client = stack.client(patience_s=0)
    wait_for(lambda: len(stack.stored("WAVEFARM_RESERVE")) == 4, "the reserve")
    with in_mid_study(stack, client, CASE) as study_id:
        fill_as_another_user(stack, 2 * STORE_BYTES)
        assert client.cancel_study(study_id).state == "cancelled"
    fill_as_another_user(stack, 2 * STORE_BYTES)  # the reserve's space too
    assert client.get_study(study_id).progress.trials >= 4
    client.delete_study(study_id)
    with pytest.raises(NotFoundError):
        client.get_study(study_id)
    assert not [name for name in stack.stored("WAVEFARM_OBJECTS") if study_id in name]
    free_the_other_users(stack)


def test_the_probe_fails_and_the_gauges_go_when_nats_has_no_majority(stack):
    [service] = stack.services
    stack.client().create_study(CASE)
    wait_for(lambda: service.metric("studies") > 0 and probe(stack) == 200, "health")
    for node in stack.nodes[:2]:
        node.kill()
    wait_for(lambda: probe(stack) == probe(stack, "?exclude=storage") == 503, "the probe to fail")
    assert (service.metric("nats_available"), service.metric("ready")) == (0, 0)
    assert service.metric("studies") == 0
    assert math.isnan(service.metric("store_used_bytes"))
    stack.nodes[0].start()
    wait_for(lambda: probe(stack) == 200 and service.metric("studies") > 0, "health again")
    wait_for(lambda: service.metric("nats_missing_copies") == (len(stack.nodes) > 1))
