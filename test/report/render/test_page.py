import re

from support.results import page_of, planned
from support.scenes import row


def test_the_page_forbids_every_request():
    policy = re.search('Content-Security-Policy" content="(.*?)"', page_of(row(0), planned(row(0))))[1]
    directives = dict(directive.split(" ", 1) for directive in policy.split("; "))
    assert directives["default-src"] == "'none'"
    assert all(re.fullmatch("'none'|data:|'sha256-[^ ]+'", allowed) for allowed in directives.values())
