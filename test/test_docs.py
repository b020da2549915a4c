"""The manual points at things that exist, and its generated pages match the code."""

import re
import subprocess
import sys

import pytest

from support.scenes import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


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
    page = ROOT / "docs/concepts/architecture.md"
    paths = re.findall(r"`([a-z]+/[\w/]+(?:\.py|/))`", page.read_text())
    assert len(paths) > 10
    assert [path for path in paths if not (ROOT / "anaconda_ros" / path).exists()] == []


def test_the_generated_pages_match_the_code(tmp_path):
    subprocess.run([sys.executable, "-m", "scripts.reference", tmp_path], cwd=ROOT, check=True)
    generated = {page.name: page.read_text() for page in tmp_path.iterdir()}
    assert len(generated) == 4
    stale = [name for name, text in generated.items() if (ROOT / "docs/reference" / name).read_text() != text]
    assert not stale, "these pages are stale; run make docs"
    assert not [name for name, text in generated.items() if str(ROOT) in text or sys.prefix in text]
