"""docker-compose.yml's own commands and settings as local processes, with two evaluators."""

import json
import re
from urllib.parse import urlencode

import grpc
import pytest
import yaml

from tests.support.containers import of_compose, with_secrets
from tests.support.loopback import Network
from tests.support.models import cheap_case
from tests.support.oversize import REQUESTS
from tests.support.programs import http_get, output_of, tool
from tests.support.services import wait_for
from tests.support.shared import ROOT
from wavefarm.client import Client
from wavefarm.model import limits
from wavefarm.model.errors import AccessError

MONITORING = ROOT / "deploy" / "monitoring"
PROMETHEUS_FILE = "/etc/prometheus/prometheus.yml"
CASE = cheap_case(search={"algorithm": "cma", "max_evaluations": 12, "min_q_factor": 0.5})


def with_static_targets(text, network):
    """Prometheus cannot be given a DNS server, so it is handed what Docker's would answer."""
    config = yaml.safe_load(text)
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    [job] = config["scrape_configs"]
    [lookup] = job.pop("dns_sd_configs")
    job["static_configs"] = [
        {"targets": [f"{address}:{lookup['port']}"], "labels": {"__meta_dns_name": name}}
        for name in lookup["names"]
        for address in network.replicas[name]
    ]
    return yaml.safe_dump(config)


class Deployment:
    def __init__(self, network, containers):
        self.network = network
        self.services = [each for each in containers if each.command[0] == "wavefarm"]
        self.environment = self.services[0].environment
        self.gateway = f"{network.address['gateway-0']}:50051"
        self.client = network.enter_context(
            Client(self.gateway, token=self.environment["WAVEFARM_TOKEN"])
        )

    def run_study(self):
        for service in self.services:
            self.network.wait_until_ok(service.name, 9464, "/readyz")
        # A rate needs a scrape from before the work.
        self.series("sum(wavefarm_ready) == 4")
        self.study = self.client.optimise(CASE)
        self.scores = [self.client.score(CASE, [[[0, 0], [0, 60]]]) for _ in range(16)]

    def prometheus(self, path, **parameters):
        address = self.network.address["prometheus-0"]
        status, body = http_get(f"http://{address}:9090/api/v1/{path}?{urlencode(parameters)}")
        assert status in (0, 200, 503), body
        return json.loads(body)["data"] if status == 200 else {}

    def series(self, query):
        return wait_for(lambda: self.prometheus("query", query=query).get("result"), query, 0.2)


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    tool("nginx"), tool("prometheus")
    root = with_secrets(tmp_path_factory.mktemp("compose"), "compose")
    containers = of_compose(root, evaluator=2, grafana=0)
    with Network(root) as network:
        network.place(containers)
        for container in containers:
            if text := container.files.get(PROMETHEUS_FILE):
                container.files[PROMETHEUS_FILE] = with_static_targets(text, network)
            network.start(container)
        stack = Deployment(network, containers)
        stack.run_study()
        yield stack


def dashboard_queries():
    panels = json.loads((MONITORING / "dashboard.json").read_text())["panels"]
    targets = [target for panel in panels for target in panel.get("targets", [])]
    return [target["expr"].replace("$__rate_interval", "10m") for target in targets]


def test_the_prometheus_configuration_is_valid_as_it_stands(tmp_path):
    for file in (ROOT / "deploy" / "compose" / "prometheus.yml", MONITORING / "alerts.yml"):
        (tmp_path / file.name).write_text(file.read_text())
    output_of("promtool", "check", "config", tmp_path / "prometheus.yml")


def test_one_address_reaches_all_three_services(stack):
    assert stack.study.state == "finished"
    assert stack.scores[0][0].mean_power_w > 0
    assert stack.client.get_device_model(stack.study.device_model_id).state == "ready"
    with Client(stack.gateway) as stranger, pytest.raises(AccessError):
        stranger.get_study(stack.study.id)


def test_a_large_request_passes_the_gateway_and_its_refusal_comes_back(stack):
    [request] = [each for each in REQUESTS if each.limit is limits.BATHYMETRY_POINTS]
    bearer = [("authorization", f"Bearer {stack.environment['WAVEFARM_TOKEN']}")]
    with grpc.insecure_channel(stack.gateway) as channel:
        assert request.limit.what in request.send(channel, request.payload(), metadata=bearer)


def test_the_gateway_shares_calls_between_the_evaluators(stack):
    stack.series('count(wavefarm_rpcs_total{method="ScoreLayouts", code="OK"} > 0) == 2')


def test_prometheus_has_every_series_that_the_dashboard_and_rules_select(stack):
    stack.series('count(up{job="wavefarm"} == 1) == 4')
    [group] = stack.prometheus("rules")["groups"]
    queries = dashboard_queries() + [rule["query"] for rule in group["rules"]]
    selectors = set(re.findall(r"\b(?:wavefarm_\w+|process_\w+|up\b)(?:{.*?})?", " ".join(queries)))
    assert len(selectors) > 25
    for selector in sorted(selectors):
        stack.series(selector)
    for query in dashboard_queries():
        stack.series(query)
    assert not [rule for rule in group["rules"] if rule["health"] == "err"]


@pytest.mark.parametrize(
    "query",
    [
        'wavefarm_studies{state="finished"} == 1',
        'sum(wavefarm_studies_ended_total{state="finished"}) == 1',
        'sum(wavefarm_device_models_total{outcome="ready"}) == 1',
        'sum(wavefarm_candidates_total{outcome="scored"}) > 1',
        "sum(wavefarm_scoring_seconds_sum) > 0",
        "sum(wavefarm_bem_seconds_sum) > 0",
        "count(sum by (queue) (wavefarm_queue_wait_seconds_count) > 0) == 2",
        'count(sum by (result) (wavefarm_cache_requests_total{cache="scorer"}) > 0) == 2',
        "sum(wavefarm_cache_bytes) > 0",
    ],
)
def test_the_study_shows_in_the_metrics(stack, query):
    stack.series(query)


def test_the_metrics_follow_the_conventions_and_hold_no_id(stack):
    manual = (ROOT / "docs" / "monitoring.md").read_text()
    for service in stack.services:
        _, page = http_get(f"http://{stack.network.address[service.name]}:9464/metrics")
        output_of("promtool", "check", "metrics", input=page)
        assert not any(text in page for text in (stack.study.id, CASE.name))
        assert all(f"`{name}`" in manual for name in re.findall(r"# TYPE (wavefarm\w+)", page))


def test_logs_are_json_with_the_study_id_and_without_secrets(stack):
    logs = {name: process.log.read_text() for name, process in stack.network.processes.items()}
    for secret in ("WAVEFARM_TOKEN", "WAVEFARM_NATS_TOKEN"):
        assert stack.environment[secret] not in "".join(logs.values())
    lines = [json.loads(line) for each in stack.services for line in logs[each.name].splitlines()]
    assert any(line.get("study_id") == stack.study.id for line in lines)
    assert not [line for line in lines if line["level"] == "error"]
