"""Services that commands start for themselves, on a NATS that they share."""

import signal

import pytest

from tests.support.meddling import LAUNCHER, meddling
from tests.support.models import cheap_case
from tests.support.services import Stack, wait_for
from tests.support.undisturbed import assert_undisturbed, in_mid_study, study_case, undisturbed
from wavefarm.model.errors import NotFoundError
from wavefarm.model.model_spec import model_spec


@pytest.fixture(scope="module")
def shared_stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    with Stack(folder, launcher=LAUNCHER, adopt_studies=False, lease_s=3, ack_wait_s=3) as stack:
        stack.start("all")
        yield stack


@pytest.fixture
def stack(shared_stack):
    shared_stack.restore()
    return shared_stack


def test_an_interrupted_study_burdens_nobody_until_it_is_resumed(stack):
    [command] = stack.services
    with in_mid_study(stack, stack.client()) as study_id:
        command.popen.stdin.close()
        assert command.popen.wait() == 0
    stack.restore()
    client = stack.client()
    interrupted = client.get_study(study_id)
    assert (interrupted.state, interrupted.held) == ("searching", False)
    small = study_case(max_evaluations=4, population=4)
    assert_undisturbed(client, client.create_study(small).id)
    assert command.metric("candidates_total") == len(undisturbed(small).trials)
    assert client.get_study(study_id) == interrupted
    assert client.resume_study(study_id).held
    assert_undisturbed(client, study_id)


def test_a_killed_commands_candidates_are_dropped_and_its_lease_is_waited_out(stack):
    [command] = stack.services
    with in_mid_study(stack, stack.client()) as study_id:
        command.kill()
    assert stack.stored("WAVEFARM_CANDIDATES")
    stack.restore()
    wait_for(lambda: not stack.stored("WAVEFARM_CANDIDATES"), "the orphans to go")
    assert command.metric("candidates_total") == 0
    stack.client().resume_study(study_id)
    assert_undisturbed(stack.client(), study_id)


def test_an_interrupted_bem_is_put_aside_and_goes_on_when_it_is_asked_for(stack):
    [command], client, case = stack.services, stack.client(), cheap_case()
    model_id = model_spec(case).digest()
    with meddling(stack.folder, bem_pause_s=0.3):
        client._hydrodynamics.call("ComputeDeviceModel", case=case)
        wait_for(lambda: client.get_device_model(model_id).progress.frequencies_done >= 2)
        assert command.stop(signal.SIGINT) == 0
    stack.restore()
    wait_for(lambda: not stack.stored("WAVEFARM_BEM"), "the orphans to go")
    assert command.metric("bem_seconds_count") == 0
    status = stack.client().compute_device_model(case)
    assert 0 < command.metric("bem_seconds_count") <= status.progress.frequencies_total - 2


def test_a_service_waits_for_nats_and_stops_without_it(stack):
    stack.nodes[0].kill()
    waiting = stack.launch("hydrodynamics")
    wait_for(lambda: "waiting for NATS" in waiting.log.read_text())
    assert stack.services[0].stop(signal.SIGINT) == 0
    stack.nodes[0].start()
    waiting.wait_until_ready()
    with pytest.raises(NotFoundError):
        stack.client().get_device_model("unknown")
    stack.services.remove(waiting)
    assert waiting.stop() == 0
