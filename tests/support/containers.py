"""The compose file's and the manifests' containers, as descriptions that can be run locally."""

import base64
import re
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from tests.support.programs import output_of
from tests.support.shared import ROOT


@dataclass
class Container:
    name: str
    host: str
    """The name under which the others reach it. Replicas share one."""
    command: list[str]
    environment: dict[str, str]
    files: dict[str, str] = field(default_factory=dict)
    folders: list[str] = field(default_factory=lambda: ["/tmp"])


def with_secrets(folder: Path, *arguments: str) -> Path:
    """A copy of the deployment files, in which make-secrets.sh has run."""
    shutil.copytree(ROOT / "deploy", folder / "deploy", ignore=shutil.ignore_patterns("private"))
    shutil.copy(ROOT / "docker-compose.yml", folder)
    output_of("openssl", "version")
    output_of("sh", folder / "deploy" / "make-secrets.sh", *arguments)
    return folder


def rendered(folder: Path) -> list[dict]:
    return list(yaml.safe_load_all(output_of("kubectl", "kustomize", folder)))


def of_compose(root: Path, **replicas: int) -> list[Container]:
    secrets = dict(line.split("=") for line in (root / ".env").read_text().splitlines())
    text = (root / "docker-compose.yml").read_text()
    services = yaml.safe_load(re.sub(r"\$\{(\w+):\?.*?}", lambda use: secrets[use[1]], text))
    containers = []
    for name, service in services["services"].items():
        for number in range(replicas.get(name, 1)):
            command = ["wavefarm"] * ("build" in service) + service["command"]
            if command[0].startswith("-"):
                command.insert(0, name)
            container = Container(f"{name}-{number}", name, command, service.get("environment", {}))
            for source, target, *_ in (volume.split(":") for volume in service.get("volumes", [])):
                if source.startswith("."):
                    container.files[target] = (root / source).read_text()
                else:
                    container.folders.append(target)
            containers.append(container)
    return containers


def of_kubernetes(resources: list[dict]) -> list[Container]:
    """Every pod of a StatefulSet, and one of each Deployment."""
    stored = {each["metadata"]["name"]: _data_of(each) for each in resources if "data" in each}
    containers = []
    for resource in resources:
        name = resource["metadata"]["name"]
        if resource["kind"] == "Deployment":
            containers.append(_of_pod(resource["spec"], name, name, stored))
        elif resource["kind"] == "StatefulSet":
            domain = f"{resource['spec']['serviceName']}.{resource['metadata']['namespace']}.svc"
            for pod in (f"{name}-{number}" for number in range(resource["spec"]["replicas"])):
                containers.append(_of_pod(resource["spec"], pod, f"{pod}.{domain}", stored))
    return containers


def _data_of(resource: dict) -> dict[str, str]:
    if resource["kind"] == "Secret":
        return {key: base64.b64decode(text).decode() for key, text in resource["data"].items()}
    return resource["data"]


def _of_pod(workload: dict, name: str, host: str, stored: dict[str, dict]) -> Container:
    pod = workload["template"]["spec"]
    [main] = pod["containers"]
    command = main.get("command", ["wavefarm"]) + main.get("args", [])
    container = Container(name, host, command, _environment(main, name, stored), folders=[])
    volumes = {volume["name"]: volume for volume in pod["volumes"]}
    for mount in main["volumeMounts"]:
        container.folders.append(mount["mountPath"])
        volume = volumes.get(mount["name"], {})
        if source := volume.get("configMap") or volume.get("secret"):
            data = stored[source.get("name") or source["secretName"]]
            for item in source.get("items") or [{"key": key, "path": key} for key in data]:
                container.files[f"{mount['mountPath']}/{item['path']}"] = data[item["key"]]
    return container


def _environment(main: dict, pod_name: str, stored: dict[str, dict]) -> dict[str, str]:
    environment: dict[str, str] = {}
    for source in main.get("envFrom", []):
        environment |= stored[source["configMapRef"]["name"]]
    for entry in main.get("env", []):
        match entry:
            case {"value": text}:
                text = re.sub(r"\$\((\w+)\)", lambda use: environment[use[1]], text)
            case {"valueFrom": {"secretKeyRef": secret}}:
                text = stored[secret["name"]][secret["key"]]
            case _:
                assert entry["valueFrom"]["fieldRef"]["fieldPath"] == "metadata.name"
                text = pod_name
        environment[entry["name"]] = text
    return environment
