"""The docs point at things that exist."""

import re

import pytest

from support.scenes import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_architecture_page_names_real_files():
    paths = re.findall(r"`([a-z]+/[\w/]+(?:\.py|/))`", (ROOT / "docs/architecture.md").read_text())
    assert len(paths) > 10
    assert [path for path in paths if not (ROOT / "anaconda_ros" / path).exists()] == []
