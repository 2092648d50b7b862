"""TLS and credentials: of callers to gRPC, and of the services to NATS."""

import hmac
import logging
import ssl
from collections.abc import Iterable
from typing import Any

import grpc

from wavefarm.model.errors import InputError
from wavefarm.transport.settings import Settings, read_setting_file, variable

_log = logging.getLogger(__name__)


def bears_token(metadata: Iterable[tuple[str, Any]], token: str) -> bool:
    for key, text in metadata:
        if key == "authorization":
            scheme, _, given = text.partition(" ")
            same = hmac.compare_digest(given.strip().encode(errors="replace"), token.encode())
            return same and scheme.lower() == "bearer"
    return False


def server_credentials(settings: Settings) -> grpc.ServerCredentials | None:
    """None without TLS. A renewed certificate is taken up at the next connection."""
    if not settings.tls_cert_file:
        return None
    _check_server_files(settings)
    seen = _server_pems(settings)

    def renewed() -> grpc.ServerCertificateConfiguration | None:
        nonlocal seen
        try:
            pems = _server_pems(settings)
            if pems == seen:
                return None
            seen = pems
            _check_server_files(settings)
        except InputError as error:
            _log.warning("keeping the old TLS certificate: %s", error)
            return None
        _log.info("loaded a new TLS certificate")
        return _configuration(*pems)

    return grpc.dynamic_ssl_server_credentials(
        _configuration(*seen), renewed, bool(settings.tls_client_ca_file)
    )


def nats_options(settings: Settings) -> dict[str, Any]:
    """The arguments of `nats.connect` that say where to connect, and as whom."""
    options: dict[str, Any] = {
        "servers": settings.nats_servers,
        "token": settings.nats_token,
        "user": settings.nats_user,
        "password": settings.nats_password,
        "user_credentials": settings.nats_creds_file,
    }
    if settings.nats_creds_file:
        creds = read_setting_file("nats_creds_file", settings.nats_creds_file)
        if b"BEGIN NATS USER JWT" not in creds or b"BEGIN USER NKEY SEED" not in creds:
            raise InputError(variable("nats_creds_file"), "must hold a NATS user's JWT and seed")
    asked = any(url.startswith("tls:") for url in settings.nats_servers)
    if asked or settings.nats_tls_ca_file or settings.nats_tls_cert_file:
        context = options["tls"] = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if settings.nats_tls_ca_file:
            _load_authority(context, settings, "nats_tls_ca_file")
        else:
            context.load_default_certs()
        if settings.nats_tls_cert_file:
            _load_identity(context, settings, "nats_tls_cert_file", "nats_tls_key_file")
    return {name: option for name, option in options.items() if option is not None}


def _server_pems(settings: Settings) -> tuple[bytes, bytes, bytes]:
    key, certificate, authority = (
        read_setting_file(name, path) if (path := getattr(settings, name)) else b""
        for name in ("tls_key_file", "tls_cert_file", "tls_client_ca_file")
    )
    return key, certificate, authority


def _configuration(
    key: bytes, certificate: bytes, authority: bytes
) -> grpc.ServerCertificateConfiguration:
    return grpc.ssl_server_certificate_configuration([(key, certificate)], authority or None)


def _check_server_files(settings: Settings) -> None:
    """gRPC itself would say only that it failed to bind."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    _load_identity(context, settings, "tls_cert_file", "tls_key_file")
    if settings.tls_client_ca_file:
        _load_authority(context, settings, "tls_client_ca_file")


def _load_identity(context: ssl.SSLContext, settings: Settings, cert: str, key: str) -> None:
    for name in (cert, key):
        read_setting_file(name, getattr(settings, name))
    try:
        # With no password given, OpenSSL would wait for one at the terminal.
        context.load_cert_chain(getattr(settings, cert), getattr(settings, key), password=b"")
    except OSError:
        raise InputError(
            variable(cert),
            f"must be a PEM certificate, with its own unencrypted key in {variable(key)}",
        ) from None


def _load_authority(context: ssl.SSLContext, settings: Settings, name: str) -> None:
    read_setting_file(name, getattr(settings, name))
    try:
        context.load_verify_locations(getattr(settings, name))
    except OSError:
        raise InputError(variable(name), "must hold a PEM certificate") from None
