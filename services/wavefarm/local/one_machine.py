"""Everything on one port of one machine: the home folder's NATS, and the services round it."""

import dataclasses
from contextlib import ExitStack

from wavefarm.local.broker import LocalBroker
from wavefarm.local.cluster import LocalServices, all_roles
from wavefarm.local.home import home_folder
from wavefarm.model.errors import InputError
from wavefarm.serve import serve
from wavefarm.transport.model_folder import ModelFolder
from wavefarm.transport.settings import Settings, variable


def serve_everything(settings: Settings, workers: int | None) -> None:
    """Blocks, as `serve` does. This process answers gRPC, and children share the queues' work."""
    defaults = Settings()
    for name in (field.name for field in dataclasses.fields(Settings)):
        is_about_nats = name.startswith("nats_") or name == "stream_replicas"
        if is_about_nats and getattr(settings, name) != getattr(defaults, name):
            cause = "is for a NATS of your own; to use that one, run `wavefarm serve all`"
            raise InputError(variable(name), cause)
    helpers = all_roles(workers)
    for role in ("optimiser", "evaluator", "hydrodynamics"):
        helpers.remove(role)
    with ExitStack() as exits:
        broker = exits.enter_context(LocalBroker(home_folder("broker")))
        if helpers:
            exits.enter_context(LocalServices(helpers))
        settings = dataclasses.replace(settings, nats_url=broker.url, nats_token=broker.token)
        serve("all", settings, ModelFolder(home_folder("models")))
