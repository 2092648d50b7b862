import os
import re
from dataclasses import fields

import pytest

from tests.support.shared import ROOT
from wavefarm.model.errors import InputError
from wavefarm.transport.settings import Settings, is_loopback, split_address, variable

SECRET = "correct-horse-battery"
TLS = {"tls_cert_file": "a.crt", "tls_key_file": "a.key"}


@pytest.fixture
def settings_from(monkeypatch):
    for name in [name for name in os.environ if name.startswith("WAVEFARM_")]:
        monkeypatch.delenv(name)

    def read(overrides=None, **texts):
        for name, text in texts.items():
            monkeypatch.setenv(variable(name), str(text))
        return Settings.from_environment(**(overrides or {}))

    return read


def test_both_ports_are_on_loopback_by_default(settings_from):
    settings = settings_from()
    for address in (settings.listen, settings.metrics_listen):
        assert is_loopback(split_address("listen", address)[0])


def test_variables_are_typed_and_overrides_win(settings_from):
    settings = settings_from(
        {"listen": "[::1]:7", "nats_url": None},
        listen="localhost:1",
        nats_url="nats://a:1, tls://b:2",
        lease_s="2.5",
        stream_replicas="3",
        adopt_studies="False",
        tls_cert_file="",
    )
    assert settings == Settings(
        listen="[::1]:7",
        nats_url="nats://a:1, tls://b:2",
        lease_s=2.5,
        stream_replicas=3,
        adopt_studies=False,
    )
    assert settings.nats_servers == ["nats://a:1", "tls://b:2"]


def test_a_secret_comes_from_a_file_and_stays_out_of_the_repr(settings_from, tmp_path):
    (tmp_path / "secret").write_text(f"{SECRET}\n")
    settings = settings_from(token_file=tmp_path / "secret", nats_user="u", nats_password=SECRET)
    assert settings.token == SECRET
    assert SECRET not in repr(settings)


@pytest.mark.parametrize("host", ["0.0.0.0", "[::]", "192.0.2.1", "localhost.example"])
@pytest.mark.parametrize("too_little", [{}, {"token": SECRET}, TLS])
def test_beyond_loopback_needs_authentication_over_tls_or_the_opt_out(host, too_little):
    listen = f"{host}:50051"
    with pytest.raises(InputError, match=r"WAVEFARM_LISTEN.*needs authentication"):
        Settings(listen=listen, **too_little)
    for enough in ({"token": SECRET, **TLS}, {"tls_client_ca_file": "ca.crt", **TLS}):
        assert Settings(listen=listen, **enough).listen == listen
    assert Settings(listen=listen, allow_insecure=True, **too_little).listen == listen


def test_open_metrics_have_an_opt_out_that_does_not_open_grpc():
    with pytest.raises(InputError, match="WAVEFARM_ALLOW_OPEN_METRICS"):
        Settings(metrics_listen="0.0.0.0:9464")
    Settings(metrics_listen="0.0.0.0:9464", allow_open_metrics=True)
    with pytest.raises(InputError, match="WAVEFARM_LISTEN"):
        Settings(listen="0.0.0.0:1", allow_open_metrics=True)


@pytest.mark.parametrize(
    ("texts", "blamed"),
    [
        ({"listen": "50051"}, "listen"),
        ({"listen": "::1:50051"}, "listen"),
        ({"metrics_listen": "localhost:70000"}, "metrics_listen"),
        ({"token": ""}, "token"),
        ({"token": "short"}, "token"),
        ({"token": f"{SECRET} é"}, "token"),
        ({"token": SECRET, "token_file": "token"}, "token"),
        ({"token_file": SECRET}, "token_file"),
        ({"token_file": os.devnull}, "token_file"),
        ({"nats_url": f"nats://user:{SECRET}@nats:4222"}, "nats_url"),
        ({"nats_url": f"nats://user:{SECRET}"}, "nats_url"),
        ({"nats_url": "http://nats:4222"}, "nats_url"),
        ({"nats_password": SECRET}, "nats_password"),
        ({"nats_token": SECRET, "nats_creds_file": "a.creds"}, "nats_creds_file"),
        ({"tls_client_ca_file": "ca.crt"}, "tls_client_ca_file"),
        ({"allow_insecure": "maybe"}, "allow_insecure"),
        ({"lease_s": "nan"}, "lease_s"),
        ({"stream_replicas": "1.5"}, "stream_replicas"),
        ({"max_open_studies": "0"}, "max_open_studies"),
        ({"log_level": "loud"}, "log_level"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is_shown(settings_from, texts, blamed):
    with pytest.raises(InputError) as refusal:
        settings_from(**texts)
    assert refusal.value.field == variable(blamed)
    assert SECRET not in str(refusal.value)


def test_the_manual_has_every_setting():
    documented = re.findall(r"`(WAVEFARM_\w+)`", (ROOT / "docs" / "deployment.md").read_text())
    assert {variable(setting.name) for setting in fields(Settings)} <= set(documented)
