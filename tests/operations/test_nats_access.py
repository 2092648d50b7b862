"""Each kind of credential, against a real NATS server that demands it."""

import asyncio
import base64
import json
import os
from contextlib import contextmanager

import nats
import nkeys
import pytest

from tests.support.certificates import Authority
from tests.support.services import NatsNode, wait_for
from wavefarm.model.errors import InputError
from wavefarm.transport.security import nats_options
from wavefarm.transport.settings import Settings


@contextmanager
def nats_url(folder, **config):
    node = NatsNode(folder, "nats", jetstream={"enabled": False}, **config).start()
    try:
        wait_for(lambda: "Server is ready" in node.log.read_text() or not node.is_running)
        assert node.is_running, node.log.read_text()
        yield f"nats://127.0.0.1:{node.port}"
    finally:
        node.kill()


def connects(url, **settings):
    async def attempt():
        client = nats.NATS()
        options = nats_options(Settings(nats_url=url, **{k: str(v) for k, v in settings.items()}))
        try:
            await client.connect(**options, allow_reconnect=False, connect_timeout=60)
        except (nats.errors.Error, OSError):
            return False
        await client.close()
        return True

    return asyncio.run(attempt())


@pytest.mark.parametrize(
    ("demand", "secret", "others"),
    [
        ({"token": "sesame"}, "nats_token", {}),
        ({"user": "ali", "password": "sesame"}, "nats_password", {"nats_user": "ali"}),
    ],
)
def test_a_token_or_password(tmp_path, demand, secret, others):
    with nats_url(tmp_path, authorization={**demand, "timeout": 60}) as url:
        assert connects(url, **{secret: "sesame"}, **others)
        assert not connects(url, **{secret: "barley"}, **others)
        assert not connects(url)


def test_tls_with_a_client_certificate(tmp_path):
    authority, stranger = Authority(tmp_path), Authority(tmp_path, "stranger")
    files = map(str, (*authority.issue("nats"), authority.file))
    cert, key = authority.issue("client")
    identity = {"nats_tls_cert_file": cert, "nats_tls_key_file": key}
    tls = dict(zip(("cert_file", "key_file", "ca_file"), files, strict=True))
    with nats_url(tmp_path, tls={**tls, "verify": True, "timeout": 60}) as url:
        assert connects(url, nats_tls_ca_file=authority.file, **identity)
        assert not connects(url, nats_tls_ca_file=authority.file)
        assert not connects(url, nats_tls_ca_file=stranger.file, **identity)


def test_tls_that_was_asked_for_is_never_dropped(tmp_path):
    with nats_url(tmp_path) as url:
        assert connects(url)
        assert not connects(url, nats_tls_ca_file=Authority(tmp_path).file)
        assert not connects(url.replace("nats:", "tls:"))


def new_identity(prefix):
    return nkeys.from_seed(bytearray(nkeys.encode_seed(os.urandom(32), prefix)))


def jwt(subject, issuer, **claims):
    def encoded(content):
        return base64.urlsafe_b64encode(content).rstrip(b"=")

    head = {"typ": "JWT", "alg": "ed25519-nkey"}
    body = {
        "iss": issuer.public_key.decode(),
        "sub": subject.public_key.decode(),
        "nats": {"version": 2, **claims},
    }
    signed = b".".join(encoded(json.dumps(part).encode()) for part in (head, body))
    return (signed + b"." + encoded(issuer.sign(signed))).decode()


def test_a_creds_file(tmp_path):
    operator = new_identity(nkeys.PREFIX_BYTE_OPERATOR)
    system, account, stranger = (new_identity(nkeys.PREFIX_BYTE_ACCOUNT) for _ in range(3))
    user = new_identity(nkeys.PREFIX_BYTE_USER)
    unlimited = dict.fromkeys(("subs", "data", "payload"), -1)
    room = {"conn": -1, **unlimited}
    accounts = {
        each.public_key.decode(): jwt(each, operator, type="account", limits=room)
        for each in (system, account)
    }
    for name, issuer in (("known", account), ("unknown", stranger)):
        (tmp_path / name).write_text(
            f"-----BEGIN NATS USER JWT-----\n{jwt(user, issuer, type='user', **unlimited)}\n"
            "------END NATS USER JWT------\n\n"
            f"-----BEGIN USER NKEY SEED-----\n{user.seed.decode()}\n"
            "------END USER NKEY SEED------\n"
        )
    config = {
        "operator": jwt(operator, operator, type="operator"),
        "system_account": system.public_key.decode(),
        "resolver": "MEMORY",
        "resolver_preload": accounts,
        "authorization": {"timeout": 60},
    }
    with nats_url(tmp_path, **config) as url:
        assert connects(url, nats_creds_file=tmp_path / "known")
        assert not connects(url, nats_creds_file=tmp_path / "unknown")
    with pytest.raises(InputError, match="WAVEFARM_NATS_CREDS_FILE"):
        nats_options(Settings(nats_creds_file=str(tmp_path / "nats.conf")))
