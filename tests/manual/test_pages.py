"""The manual against the product."""

import re
import typing

import pytest

import wavefarm
from tests.support.shared import ROOT
from wavefarm.model.inputs.search import Search
from wavefarm.model.value import Value

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_leads_to_every_page():
    linked = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert {str(page.relative_to(ROOT)) for page in PAGES} - {*linked} == {"README.md"}


def test_every_public_name_exists_and_is_described():
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    for name in wavefarm.__all__:
        assert getattr(wavefarm, name).__name__ == name
        assert re.search(rf"`{name}\b", manual), name


def test_every_search_key_is_described():
    manual = (ROOT / "docs/search.md").read_text(encoding="utf-8")
    for key, field in Search.model_fields.items():
        kinds = typing.get_args(field.annotation)
        groups = [kind for kind in kinds if Value in getattr(kind, "__mro__", ())]
        for name in [f"{key}.{inner}" for inner in groups[0].model_fields] if groups else [key]:
            assert f"`{name}`" in manual, name
