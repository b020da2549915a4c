"""A result as one HTML page: the files in assets/, and the data that they show."""

import base64
import hashlib
import html
import json
import re
from pathlib import Path
from typing import Any

from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.report.render.page_data import page_data
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.render.values import encodable

_ASSETS = Path(__file__).with_name("assets")
_STYLES = ("report.css", "map/map.css", "print.css")
_PLACEHOLDER = re.compile(r"\{\{(\w+)\}\}")


def report_html(scene: Scene, answers: dict[str, Any]) -> str:
    """Return the page, given the scene's `answers_content`. Users' text is escaped, and only ever shown as text."""
    colours = "".join(f"--{name}:{colour};" for name, colour in COLOURS.items())
    swatches = "".join(f"i.{name},.number.{name}{{background:{colour}}}" for name, colour in COLOURS.items())
    style = "\n".join([f":root{{{colours}}}", swatches, *map(_asset, _STYLES)])
    script = _script()
    content = {**encodable(page_data(scene)), "answers": answers}
    data = json.dumps(content, separators=(",", ":"), allow_nan=False)
    parts = {
        "policy": _content_security_policy(style, script),
        "site": html.escape(encodable(scene.site.name) or "Unnamed site"),
        "title": html.escape(scene.title),
        "date": html.escape(scene.date),
        "style": style,
        "script": script,
        "data": data.replace("<", "\\u003c"),  # the same JSON, but no "</script>" in a label can end its element
    }
    # In one pass, so that a placeholder within a user's text stays as it is.
    return _PLACEHOLDER.sub(lambda match: parts[match[1]], _asset("report.html"))


def _script() -> str:
    """Join the scripts into one. Each file in panels/ gets a block of its own, which keeps its names private."""
    paths = [_ASSETS / "common.js", *sorted(_ASSETS.glob("map/*.js")), *sorted(_ASSETS.glob("page/*.js"))]
    shared = [_asset(path) for path in paths]
    panels = ["{\n" + _asset(path) + "}" for path in sorted(_ASSETS.glob("panels/*.js"))]
    return "\n".join(['"use strict";', *shared, *panels, _asset("main.js")])


def _asset(name: str | Path) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _content_security_policy(style: str, script: str) -> str:
    """Return a policy that allows only this style and this script, and no network request."""
    directives = [
        "default-src 'none'",
        f"style-src {_hash(style)}",
        f"script-src {_hash(script)}",
        "img-src data:",  # for the empty icon, which keeps a browser from asking for one
        "base-uri 'none'",
        "form-action 'none'",
    ]
    return "; ".join(directives)


def _hash(text: str) -> str:
    digest = hashlib.sha256(text.encode()).digest()
    return f"'sha256-{base64.b64encode(digest).decode()}'"
