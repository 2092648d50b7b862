"""A report, as a parser sees it."""

import base64
from html.parser import HTMLParser

from wavefarm.report.html import write_report


class Page(HTMLParser):
    def __init__(self, study, folder, case=None):
        super().__init__()
        self.elements, self.text, self._folder = [], "", folder
        write_report(folder / "report.html", study, case)
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data.replace("\N{NO-BREAK SPACE}", " ")

    @property
    def figures(self):
        return {attrs["id"] for tag, attrs in self.elements if tag == "figure"}

    def download(self, name):
        (url,) = (attrs["href"] for _, attrs in self.elements if attrs.get("download") == name)
        (self._folder / name).write_bytes(base64.b64decode(url.partition(",")[2]))
        return self._folder / name
