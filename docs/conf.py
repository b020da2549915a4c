"""Sphinx's settings for `make docs`.

The pages are plain Markdown, written to be read on GitHub too. This file adds what Sphinx needs beyond that: the
table of contents, and a page for each source file or folder that the manual links to.
"""

import html
import posixpath
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent  # Sphinx's source folder, so that the README and CONTRIBUTING.md are pages too

project = html_title = "anaconda_ros"
root_doc = "docs/README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**.md"]
exclude_patterns = [".*", "build", "install", "log", "out"]

extensions = ["myst_parser"]
myst_enable_extensions = ["attrs_inline"]  # for {.external}, below
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False  # it would turn a flag's two hyphens into a dash

html_theme = "furo"
html_copy_source = html_show_copyright = html_use_index = False

LINK = re.compile(r"(?<!!)(\[[^][]*\])\((?!\w+:)([^)#\s]+)\)")
linked_sources = set()  # paths from the root


def add_table_of_contents(app, page, source):
    """Make the sidebar from the index's sections and the pages that each links to first."""
    if page != root_doc:
        return
    listed = set()
    for section in source[0].split("\n## ")[1:]:
        links = LINK.findall(section)
        pages = dict.fromkeys(target for _, target in links if target.endswith(".md") and target not in listed)
        listed.update(pages)
        if pages:
            caption = section.splitlines()[0]
            source[0] += "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""])


def link_to_source_pages(app, page, source):
    """Send each link to a source file or folder to its page. A link to nothing stays, and Sphinx warns of it."""
    folder = posixpath.dirname(page)

    def replace(link):
        text, target = link.groups()
        path = posixpath.normpath(posixpath.join(folder, target))
        if path.startswith(("docs/", "..")) or path.endswith(".md") or not (ROOT / path).exists():
            return link[0]
        linked_sources.add(path)
        return f"{text}({posixpath.relpath(page_of(path), folder or '.')}.html){{.external}}"

    source[0] = LINK.sub(replace, source[0])


def page_of(path):
    return f"source/{path}"


def source_pages(app):
    """Yield a page for each linked file, and a list for each linked folder, whose files then get pages too."""
    waiting = sorted(linked_sources)
    for path in waiting:
        file = ROOT / path
        if file.is_dir():
            names = sorted(child.name for child in file.iterdir() if child.name != "__pycache__")
            waiting += [f"{path}/{name}" for name in names]
            body = (
                "<ul>" + "".join(f'<li><a href="{file.name}/{name}.html">{name}</a></li>' for name in names) + "</ul>"
            )
        else:
            language = {".py": "python", ".yaml": "yaml", ".xml": "xml", ".json": "json"}.get(file.suffix, "text")
            body = app.builder.highlighter.highlight_block(file.read_text("utf-8", errors="replace"), language)
        yield page_of(path), {"title": path, "body": f"<h1>{html.escape(path)}</h1>{body}"}, "page.html"


def write_front_page(app, error):
    """Make index.html lead to the manual's index."""
    if not error:
        redirect = f'<!DOCTYPE html><meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
        (app.outdir / "index.html").write_text(redirect)


def setup(app):
    app.connect("source-read", add_table_of_contents)
    app.connect("source-read", link_to_source_pages)
    app.connect("html-collect-pages", source_pages)
    app.connect("build-finished", write_front_page)
