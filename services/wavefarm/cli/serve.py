"""`wavefarm serve`."""

from typing import Annotated, Literal

import typer


def serve(
    role: Annotated[
        Literal["hydrodynamics", "evaluator", "optimiser", "all"],
        typer.Argument(help="The service to run, or all three on one port."),
    ],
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
    """Run a service until it is stopped. WAVEFARM_* variables hold the other settings."""
    from wavefarm import serve as services
    from wavefarm.transport.settings import Settings

    flags = {
        "listen": listen,
        "metrics_listen": metrics_listen,
        "nats_url": nats_url,
        "allow_insecure": allow_insecure,
    }
    given = {key: flag for key, flag in flags.items() if flag}
    services.serve(role, Settings.from_environment(**given))
