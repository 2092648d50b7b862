"""The editor's server answers its own page and nothing else."""

import json
import re
import threading
from importlib.resources import files
from urllib.parse import urlsplit

import pytest

from tests.support.editor import parts_of, response_to, serving
from wavefarm.explore.design import Design
from wavefarm.explore.server import MAX_REQUEST_BYTES, PageServer, Route
from wavefarm.model.cancellation import Cancelled, wait_unless_cancelled

ONE_DEVICE = json.dumps({"layout": [[0, 0]]})


@pytest.fixture
def asked():
    return []


@pytest.fixture
def address(asked):
    def count(design, send):
        asked.append(design)
        send({"count": len(design.layout)})

    with serving({"count": Route(Design, count)}) as address:
        yield address


def status_of(url, body=None, **headers):
    with response_to(url, body, **headers) as response:
        return response.status


def test_its_own_page_is_answered(address, asked):
    port = urlsplit(address).port
    assert status_of(address) == 200
    assert status_of(address, Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document") == 200
    for host in (f"127.0.0.1:{port}", f"localhost:{port}"):
        assert status_of(address + "count", ONE_DEVICE, Host=host, Origin=f"http://{host}") == 200
    assert list(parts_of(address, "count", layout=[[0, 0], [0, 9]])) == [{"count": 2}]


def test_it_listens_on_loopback_with_a_new_secret_each_time():
    with PageServer({}) as first, PageServer({}) as second:
        assert first.socket.getsockname()[0] == "127.0.0.1"
        assert first.secret != second.secret
        assert len(first.secret) >= 32


def test_a_request_without_the_secret_is_refused(address, asked):
    root, secret, _ = address.rsplit("/", 2)
    for start in ("/", f"/{secret[:-1]}/", f"/{secret}x/", f"/{secret.swapcase()}/", "/%C3%A9/"):
        assert status_of(root + start) == 403
        assert status_of(f"{root}{start}main.js") == 403
        with response_to(f"{root}{start}count", ONE_DEVICE) as response:
            assert response.status == 403
            assert secret not in response.read().decode()
    assert asked == []


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://example.org"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "https://127.0.0.1:PORT"},
        {"Host": "example.org:PORT"},
        {"Host": "example.org:PORT", "Origin": "http://example.org:PORT"},
        {"Host": "127.0.0.1"},
        {"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Dest": "script"},
        {"Sec_Fetch_Site": "same-site", "Sec_Fetch_Dest": "iframe"},
    ],
    ids=str,
)
def test_another_origin_or_host_is_refused_even_with_the_secret(address, asked, headers):
    port = str(urlsplit(address).port)
    headers = {name: text.replace("PORT", port) for name, text in headers.items()}
    assert status_of(address, **headers) == 403
    assert status_of(address + "count", ONE_DEVICE, **headers) == 403
    assert asked == []


@pytest.mark.parametrize("name", ["../server.py", "%2e%2e/server.py", "/main.js", "count"])
def test_only_the_files_of_the_page_are_served(address, name):
    assert status_of(address + name) == 404


@pytest.mark.parametrize(
    ("body", "headers", "status", "words"),
    [
        ("", {"Content_Length": str(MAX_REQUEST_BYTES + 1)}, 413, "Large"),
        ("", {"Content_Length": "9" * 5000}, 413, "Large"),
        ("", {"Content_Length": "-1"}, 411, "Length"),
        ("", {"Content_Type": "text/plain"}, 415, "Media"),
        ("{", {}, 400, "JSON"),
        ("[]", {}, 400, "JSON"),
        ("[" * 100_000, {}, 400, "JSON"),
        ('{"layout": []}', {}, 400, "no devices"),
        ('{"layout": [[0, NaN]]}', {}, 400, "finite"),
        ('{"layout": [[0, 0]], "turn_deg": 400}', {}, 400, "turn_deg"),
        ('{"layout": [[0, 0]], "pto": {"damping": [], "stiffness": []}}', {}, 400, "pto"),
        (json.dumps({"layout": [[0, 0]] * 2001}), {}, 400, "limit"),
    ],
    ids=lambda given: str(given)[:20],
)
def test_a_bad_request_is_refused_in_words(address, asked, body, headers, status, words):
    with response_to(address + "count", body, **headers) as response:
        assert response.status == status
        assert words in response.read().decode()
    assert asked == []


def test_the_page_may_load_nothing_from_outside(address):
    with response_to(address) as response:
        policy = response.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'")
    assert set(re.findall(r"-src ([^;]+)", policy)) == {"'none'", "'self'"}
    for file in (files("wavefarm.explore") / "page").iterdir():
        assert status_of(address + file.name) == 200
        text = file.read_text(encoding="utf-8").replace('xmlns="http://www.w3.org/2000/svg"', "")
        assert "://" not in text


def test_work_is_cancelled_when_the_page_hangs_up():
    cancelled = threading.Event()

    def work(_, send):
        send({"begun": True})
        try:
            wait_unless_cancelled(60)
        except Cancelled:
            cancelled.set()
            raise

    with serving({"work": Route(Design, work)}) as address:
        parts = parts_of(address, "work", layout=[[0, 0]])
        assert next(parts) == {"begun": True}
        assert not cancelled.wait(0.05)
        parts.close()
        assert cancelled.wait(30)
