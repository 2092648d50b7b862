"""The manifests' own commands, settings and secrets as local processes: TLS on every hop."""

import json

import pytest

from tests.support.containers import of_kubernetes, rendered, with_secrets
from tests.support.loopback import Network
from tests.support.models import cheap_case
from tests.support.programs import http_get, tool
from tests.support.services import wait_for
from wavefarm.client import Client

CASE = cheap_case(search={"algorithm": "cma", "max_evaluations": 12, "min_q_factor": 0.5})


def http_probes(resources, pods):
    """The pod, port and path of each."""
    for workload in (each for each in resources if each["kind"] in ("Deployment", "StatefulSet")):
        [main] = workload["spec"]["template"]["spec"]["containers"]
        ports = {port["name"]: port["containerPort"] for port in main["ports"]}
        gets = [probe.get("httpGet") for key, probe in main.items() if key.endswith("Probe")]
        for pod in (pod for pod in pods if pod.startswith(workload["metadata"]["name"])):
            yield from ((pod, ports[get["port"]], get["path"]) for get in gets if get)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    tool("nginx")
    root = tmp_path_factory.mktemp("kubernetes")
    with Network(root) as network:
        folder = with_secrets(root, "kubernetes", *network.pool) / "deploy" / "kubernetes"
        resources = rendered(folder / "keda") + rendered(folder / "secrets")
        containers = of_kubernetes(resources)
        network.place(containers)
        for container in containers:
            network.start(container)
        for probe in http_probes(resources, network.address):
            network.wait_until_ok(*probe)
        yield network, resources, folder / "secrets" / "private"


def test_a_study_runs_through_the_gateway(cluster):
    network, _, private = cluster
    credentials = {"token": (private / "token").read_text(), "ca_file": private / "ca.crt"}
    with Client(f"{network.address['gateway']}:50051", **credentials) as client:
        study = client.optimise(CASE)
        assert study.state == "finished"
        assert client.get_device_model(study.device_model_id).state == "ready"
        assert client.score(CASE, [[[0, 0]]])[0].q_factor == pytest.approx(1)


def test_nats_shows_what_keda_reads(cluster):
    """KEDA takes the servers from /varz, and the lag from the consumer's leader's /jsz."""
    network, resources, _ = cluster
    scalers = [each["spec"] for each in resources if each["kind"] == "ScaledObject"]
    assert {each["scaleTargetRef"]["name"] for each in scalers} == {"evaluator", "hydrodynamics"}

    def monitored(pod, path):
        return json.loads(http_get(f"http://{network.address[pod]}:8222/{path}")[1])

    def led_consumers(pod, account):
        report = monitored(pod, f"jsz?acc={account}&consumers=true&config=true")
        return {
            (stream["name"], consumer["name"]): stream["config"]["num_replicas"]
            for stream in report["account_details"][0].get("stream_detail", [])
            for consumer in stream.get("consumer_detail", [])
            if consumer["cluster"].get("leader") == pod
        }

    def replicas_of(trigger):
        key = trigger["stream"], trigger["consumer"]
        return max(led_consumers(f"nats-{n}", trigger["account"]).get(key, 0) for n in range(3))

    server = monitored("nats-0", "varz")
    assert (len(server["cluster"]["urls"]), server.get("connect_urls")) == (3, None)
    for trigger in (each["triggers"][0]["metadata"] for each in scalers):
        assert wait_for(lambda t=trigger: replicas_of(t), trigger["consumer"]) == 3
