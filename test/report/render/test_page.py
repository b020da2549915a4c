import re

from anaconda_ros.report.render.page import report_html
from anaconda_ros.report.render.scene import Scene

from support.results import planned
from support.scenes import row


def test_the_page_forbids_every_request():
    policy = re.search('Content-Security-Policy" content="(.*?)"', report_html(Scene(row(0), planned(row(0)))))[1]
    directives = dict(directive.split(" ", 1) for directive in policy.split("; "))
    assert directives["default-src"] == "'none'"
    assert all(re.fullmatch("'none'|data:|'sha256-[^ ]+'", allowed) for allowed in directives.values())
