from tests.support.meddling import LAUNCHER
from tests.support.services import Stack
from tests.support.undisturbed import assert_undisturbed, in_mid_study


def test_the_leader_of_a_three_node_cluster_is_killed(tmp_path):
    with Stack(tmp_path, nodes=3, launcher=LAUNCHER, lease_s=4, ack_wait_s=4) as stack:
        [service] = stack.start("all")
        client = stack.client()
        with in_mid_study(stack, client) as study_id:
            stack.leader_of("WAVEFARM_STUDIES").kill()
        assert_undisturbed(client, study_id)
        assert service.is_running
        assert stack.leader_of("WAVEFARM_STUDIES").is_running
