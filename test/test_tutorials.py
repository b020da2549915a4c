"""Follow each tutorial as a reader would, and compare the output with what the page shows.

An `sh` block is run. A `text` block is the output of the command before it, where `...` stands for anything.
A block after "Save this as `FILE`:" or "Add this to the end of `FILE`:" is written to that file.

A comment such as `<!-- test: Ctrl-C, varies -->` on the line above a block gives it these marks:

    not run                   the command needs hardware or `ros2`
    keeps running             the command has a terminal of its own
    repeat until it matches   the command shows a state that the nodes take time to reach
    fails                     the command exits with 1
    Ctrl-C                    this is the output after Ctrl-C in the first terminal
    varies                    numbers and the order of lines may differ, and there may be other lines
    from FILE                 the block is quoted from that file
"""

import os
import re
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from anaconda_ros.site import load_site

from support.ros import alive
from support.scenes import ROOT

TUTORIALS = sorted((ROOT / "docs/tutorials").glob("*.md"))
DEADLINE = 120  # seconds for one step
MARKS = {"not run", "keeps running", "repeat until it matches", "fails", "Ctrl-C", "varies"}
BLOCK = re.compile(r"(?:<!-- test: ([^\n]*) -->\n)?```(\w+)\n(.*?)```\n", re.DOTALL)
NUMBER = r"-?\d+(?:[.,]\d+)*"
PROGRESS = re.compile(r"(rounds|scenes): \d+/\d+")  # printed only when a command takes long


@dataclass
class Block:
    introduction: str  # the text since the last block, on one line
    marks: list[str]
    language: str
    text: str


def blocks_of(page):
    blocks, position, markdown = [], 0, page.read_text()
    for match in BLOCK.finditer(markdown):
        marks = match[1].split(", ") if match[1] else []
        assert all(mark in MARKS or mark.startswith("from ") for mark in marks), marks
        blocks.append(Block(" ".join(markdown[position : match.start()].split()), marks, match[2], match[3]))
        position = match.end()
    return blocks


def matches(shown, output):
    """Whether a command's output is what the block `shown` shows. Runs of spaces count as one."""
    varies = "varies" in shown.marks
    lines = [" ".join(line.split()) + "\n" for line in output.splitlines() if not PROGRESS.fullmatch(line)]
    output = "".join(lines)
    patterns = [line_pattern(line, varies) for line in shown.text.splitlines()]
    if varies:
        return all(re.search(f"^{pattern}", output, re.MULTILINE) for pattern in patterns)
    return bool(re.fullmatch("".join(patterns), output))


def line_pattern(line, numbers_vary):
    line = " ".join(line.split())
    if line == "...":
        return r"(?:.*\n)*"
    pattern = ""
    for index, part in enumerate(re.split(rf"( ?\.\.\.|(?<!\w){NUMBER})", line)):
        is_plain_text = index % 2 == 0
        if part.endswith("..."):
            pattern += ".*"
        else:
            pattern += NUMBER if numbers_vary and not is_plain_text else re.escape(part)
    return pattern + r"\n"


def has_ended(command):
    """Whether a command and all that it started have ended. joblib's helpers outlive `compare` by a moment."""
    command.children()
    return not any(alive(process) for process in command.family)


class Reader:
    """Someone who follows a tutorial in an empty folder that has the examples."""

    def __init__(self, ros):
        self.ros = ros
        self.terminals = []

    def follow(self, page):
        blocks = blocks_of(page)
        for block, following in zip(blocks, [*blocks[1:], None], strict=True):
            if block.language == "sh" and "not run" not in block.marks:
                has_output = following and following.language == "text" and "Ctrl-C" not in following.marks
                self.run(block, following if has_output else Block("", [], "text", ""))
            elif "Ctrl-C" in block.marks:
                terminal = self.terminals.pop(0)
                assert terminal.interrupt() == 0, terminal.log
                assert matches(block, terminal.log), f"expected\n{block.text}\nbut got\n{terminal.log}"
            else:
                self.write_or_check_file(block)
        for terminal in self.terminals:
            assert terminal.interrupt() == 0, terminal.log

    def run(self, block, shown):
        def start():
            return self.ros.start("bash", "-e", "-c", f"exec 2>&1\n{block.text}")

        def runs_as_shown():
            command = start()
            self.ros.until(lambda: has_ended(command), DEADLINE)
            return command.wait() == exit_code and matches(shown, command.log)

        exit_code = 1 if "fails" in block.marks else 0
        if "keeps running" in block.marks:
            self.terminals.append(start())
            self.ros.until(lambda: matches(shown, self.terminals[-1].log), DEADLINE)
        elif "repeat until it matches" in block.marks:
            self.ros.until(runs_as_shown, DEADLINE)
        else:
            assert runs_as_shown(), f"{block.text}\nexpected\n{shown.text}\nbut got\n{self.ros.commands[-1].log}"

    def write_or_check_file(self, block):
        if request := re.search(r"(Save this as|Add this to the end of) `([^`]+)`:$", block.introduction):
            with Path(request[2]).open("w" if request[1] == "Save this as" else "a") as file:
                file.write(block.text)
        for mark in block.marks:
            if mark.startswith("from "):
                assert block.text in Path(mark.removeprefix("from ")).read_text(), f"not {mark}:\n{block.text}"


@pytest.fixture
def reader(ros, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "bin").mkdir()
    for name, arguments in {"python": "", "anaconda-ros": "-m anaconda_ros"}.items():
        (tmp_path / "bin" / name).write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        (tmp_path / "bin" / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")  # so that output and errors mix as they do in a terminal
    monkeypatch.chdir(tmp_path)
    return Reader(ros)


@pytest.mark.slow
@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_the_tutorial_does_what_it_shows(page, reader):
    reader.follow(page)
    files = re.findall(r"`(out/[\w/-]+\.\w+)`", page.read_text())
    assert files and [file for file in files if not Path(file).exists()] == []
    if page.stem == "your-own-site":  # it makes the example site
        made, shipped = load_site("yard.yaml"), load_site("examples/yard/site.yaml")
        assert (made.cameras, made.zones, made.targets) == (shipped.cameras, shipped.zones, shipped.targets)


@pytest.mark.parametrize(
    ("shown", "marks", "expected"),
    [
        ("cam_1 ok\n70.2 % covered\n", [], True),
        ("cam_1 ...\n...\n", [], True),
        ("cam_1 ok\n", [], False),
        ("cam_1 ok\n70.3 % covered\n", [], False),
        ("-5 % covered\ncam_1 ok\n", ["varies"], True),
        ("cam_2 ok\n", ["varies"], False),
        ("70.2 % seen\n", ["varies"], False),
    ],
)
def test_only_the_marked_parts_of_an_output_may_differ(shown, marks, expected):
    assert matches(Block("", marks, "text", shown), "cam_1   ok \n70.2 % covered\n") == expected
