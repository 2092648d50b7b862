"""Reaching the services: those at --server, or private ones started for this command."""

import os
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING

from wavefarm.cli.console import announce
from wavefarm.model.errors import InputError

if TYPE_CHECKING:
    from wavefarm.client import Client


def connect(
    server: str | None, *, workers: int | None = None, roles: Sequence[str] = ()
) -> AbstractContextManager["Client"]:
    """`roles` are the services that the command needs; by default, all three.

    Call it before the command's slow imports, and enter it once the input is known to be good.
    """
    if server is None:
        from wavefarm.local.cluster import LocalServices, all_roles

        announce("Starting the local services")
        return LocalServices(roles or all_roles(workers))
    if workers is not None:
        raise InputError("--workers", "sets the local evaluators, so it cannot go with --server")
    announce(f"Calling {server}")

    from wavefarm.client import Client

    return Client(
        server,
        token=_token(),
        tls=_tls(),
        ca_file=os.environ.get("WAVEFARM_CA_FILE") or None,
        cert_file=os.environ.get("WAVEFARM_CLIENT_CERT_FILE") or None,
        key_file=os.environ.get("WAVEFARM_CLIENT_KEY_FILE") or None,
    )


def _token() -> str | None:
    path = os.environ.get("WAVEFARM_TOKEN_FILE")
    if not path:
        return os.environ.get("WAVEFARM_TOKEN")
    try:
        return Path(path).read_text(errors="replace").strip()
    except OSError as error:
        raise InputError("WAVEFARM_TOKEN_FILE", f"cannot read {path}: {error.strerror}") from None


def _tls() -> bool | None:
    given = os.environ.get("WAVEFARM_TLS", "").lower()
    if given not in ("", "true", "false"):
        raise InputError("WAVEFARM_TLS", f"must be true or false, but is {given!r}")
    return given == "true" if given else None
