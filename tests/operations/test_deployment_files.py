"""What can be checked of the deployment files without running them."""

import re

import pytest
import yaml

from tests.support.containers import of_compose, of_kubernetes, rendered, with_secrets
from tests.support.programs import output_of
from tests.support.shared import ROOT
from wavefarm.transport.settings import Settings, variable

DEPLOY = ROOT / "deploy"
ALERTS = yaml.safe_load((DEPLOY / "monitoring" / "alerts.yml").read_text())


@pytest.fixture(scope="module")
def manifests():
    return rendered(DEPLOY / "kubernetes" / "hpa")


def of_kind(manifests, *kinds):
    return [resource for resource in manifests if resource["kind"] in kinds]


def test_the_dockerfile_passes_hadolint():
    output_of("hadolint", DEPLOY / "Dockerfile")


def test_all_that_the_dockerfile_copies_is_in_its_context():
    kept = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.M)
    copies = re.findall(r"^COPY (?!--from)(.+) \S+$", (DEPLOY / "Dockerfile").read_text(), re.M)
    assert sorted(" ".join(copies).split()) == sorted(kept)
    assert all((ROOT / path).exists() for path in kept)


def test_the_compose_file_fits_its_schema():
    schema = "--builtin-schema=vendor.compose-spec"
    output_of("check-jsonschema", schema, ROOT / "docker-compose.yml")


def test_compose_publishes_only_on_loopback_and_has_no_default_secret():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert not {"ports", "container_name"} & set(services["evaluator"]), "--scale would fail"
    for service in services.values():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
        for name, text in service.get("environment", {}).items():
            assert bool(re.search(r"\$\{\w+:\?", text)) == name.endswith(("TOKEN", "PASSWORD"))


def test_secrets_are_private_and_made_once(tmp_path):
    env = with_secrets(tmp_path, "compose") / ".env"
    first = env.read_text()
    output_of("sh", tmp_path / "deploy" / "make-secrets.sh", "compose")
    assert env.read_text() == first
    assert env.stat().st_mode & 0o077 == 0


def test_the_deployed_settings_are_known_and_accepted_as_they_stand(tmp_path, manifests):
    secrets = with_secrets(tmp_path / "k", "kubernetes") / "deploy" / "kubernetes" / "secrets"
    containers = of_kubernetes(manifests + rendered(secrets))
    containers += of_compose(with_secrets(tmp_path / "c", "compose"), grafana=0)
    services = [container for container in containers if container.command[0] == "wavefarm"]
    assert len(services) == 6
    for service in services:
        with pytest.MonkeyPatch.context() as patch:
            for name, text in service.environment.items():
                if name.endswith("TOKEN_FILE"):
                    name, text = name.removesuffix("_FILE"), service.files[text]
                assert name in map(variable, Settings.__dataclass_fields__)
                patch.setenv(name, text)
            assert Settings.from_environment().token


def test_the_manifests_fit_the_kubernetes_schemas(manifests, tmp_path):
    (tmp_path / "all.yaml").write_text(yaml.safe_dump_all(manifests))
    report = output_of("kubernetes-validate", "--strict", tmp_path / "all.yaml")
    assert report.count(" passed ") == len(manifests)


def test_every_pod_is_confined_probed_and_covered(manifests):
    def selected_by(kind, key, labels):
        selectors = [each["spec"][key]["matchLabels"] for each in of_kind(manifests, kind)]
        return sum(selector.items() <= labels.items() for selector in selectors)

    workloads = of_kind(manifests, "Deployment", "StatefulSet")
    assert len(workloads) == 5
    for template in (workload["spec"]["template"] for workload in workloads):
        pod, labels = template["spec"], template["metadata"]["labels"]
        [main] = pod["containers"]
        assert pod["securityContext"]["runAsNonRoot"]
        assert main["securityContext"]["readOnlyRootFilesystem"]
        assert {"livenessProbe", "readinessProbe"} <= set(main)
        assert "memory" in main["resources"]["limits"]
        assert pod.get("terminationGracePeriodSeconds", 30) > Settings().drain_s
        assert selected_by("PodDisruptionBudget", "selector", labels) == 1
        assert selected_by("NetworkPolicy", "podSelector", labels) == 2


def test_the_alerts_fire_when_they_should():
    output_of("promtool", "test", "rules", DEPLOY / "monitoring" / "alerts.test.yml")


def test_every_alert_is_seen_to_fire_and_is_explained():
    suites = yaml.safe_load((DEPLOY / "monitoring" / "alerts.test.yml").read_text())["tests"]
    checks = [check for suite in suites for check in suite["alert_rule_test"]]
    names = {rule["alert"] for rule in ALERTS["groups"][0]["rules"]}
    assert names == {check["alertname"] for check in checks if check.get("exp_alerts")}
    manual = (ROOT / "docs" / "monitoring.md").read_text()
    assert names == set(re.findall(r"`(Wavefarm\w+)`", manual))


def test_the_prometheus_operator_gets_the_same_rules_and_finds_the_pods(manifests):
    rule = yaml.safe_load(output_of("sh", DEPLOY / "monitoring" / "prometheus-rule.sh"))
    assert rule["spec"] == ALERTS
    [monitor] = of_kind(rendered(DEPLOY / "monitoring"), "PodMonitor")
    wanted = monitor["spec"]["selector"]["matchLabels"].items()
    scraped = {
        each["metadata"]["name"]
        for each in of_kind(manifests, "Deployment", "StatefulSet")
        if wanted <= each["spec"]["template"]["metadata"]["labels"].items()
    }
    assert scraped == {"optimiser", "evaluator", "hydrodynamics"}
