"""`wavefarm serve`."""

from typing import Annotated, Literal

import typer

from wavefarm.cli.console import announce, messages
from wavefarm.cli.options import Workers
from wavefarm.model.errors import InputError
from wavefarm.transport.process_start import collect_garbage_as_usual


def serve(
    role: Annotated[
        Literal["hydrodynamics", "evaluator", "optimiser", "all"] | None,
        typer.Argument(help="One service, or all three on one port, for a NATS of your own."),
    ] = None,
    workers: Workers = None,
    listen: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Where to answer gRPC.")
    ] = None,
    metrics_listen: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Where to serve /metrics.")
    ] = None,
    nats_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The NATS servers, with no credentials.")
    ] = None,
    allow_insecure: Annotated[
        bool, typer.Option("--allow-insecure", help="Listen beyond loopback with no protection.")
    ] = False,
) -> None:
    """Serve until stopped. With no role, serve everything on this machine, with its own NATS.

    WAVEFARM_* variables hold the other settings.
    """
    if messages.is_terminal:  # A log holds only the services' own JSON lines.
        announce("Starting the services")

    from wavefarm import serve as services
    from wavefarm.local.one_machine import serve_everything
    from wavefarm.transport.settings import Settings

    collect_garbage_as_usual()
    flags = {
        "listen": listen,
        "metrics_listen": metrics_listen,
        "nats_url": nats_url,
        "allow_insecure": allow_insecure,
    }
    given = {key: flag for key, flag in flags.items() if flag}
    settings = Settings.from_environment(**given)
    if role is None:
        serve_everything(settings, workers)
    elif workers is None:
        services.serve(role, settings)
    else:
        raise InputError("--workers", "cannot go with a role; start more replicas of it instead")
