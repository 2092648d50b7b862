"""The live editor on loopback, with a plain client and a real browser for it."""

import json
import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

from tests.support.models import device_model
from tests.support.programs import tool
from wavefarm.explore.editor import editor_routes
from wavefarm.explore.server import PageServer


@contextmanager
def serving(routes):
    """Yields the page's address."""
    with PageServer(routes) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server.address
        finally:
            server.shutdown()


def editor(case, folder=Path(), layout_m=None, pto=None):
    return serving(editor_routes(case, device_model(case), folder, layout_m, pto))


@contextmanager
def response_to(url, body=None, **headers):
    """A GET, or with a `body` a POST. A header's underscores stand for hyphens."""
    place = urlsplit(url)
    headers = {"Content-Type": "application/json"} | {
        name.replace("_", "-"): text for name, text in headers.items()
    }
    with closing(HTTPConnection(place.netloc, timeout=120)) as connection:
        connection.request("GET" if body is None else "POST", place.path, body, headers)
        with connection.getresponse() as response:
            yield response


def parts_of(address, route, **request):
    """Each part of an answer as it arrives. Closing the generator hangs up."""
    body = json.dumps(request, default=lambda array: array.tolist())
    with response_to(address + route, body) as response:
        assert response.status == 200, response.read()
        yield from map(json.loads, response)


@contextmanager
def chromium():
    path = tool("chromium")
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=path)) as browser,
    ):
        yield browser
