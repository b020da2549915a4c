"""The page of commands, made from what `--help` prints. argparse has no public way to list a parser's arguments."""

import contextlib
import io
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from anaconda_ros.cli.main import main
from scripts.reference.markdown import code_list, prose

INTRODUCTION = """\
# Commands

`anaconda-ros COMMAND --help` prints the same text. An option that commands share is described only once.

The exit code is 0 for success, 1 for a failure and 2 for bad input.
It is 130 after Ctrl-C, and 141 if the output's pipe was closed."""

Argument = tuple[str, str]  # how it is written, and its help text


@dataclass
class Help:
    """One command's help text, split into its parts."""

    usage: str
    paragraphs: list[str] = field(default_factory=list)
    arguments: list[Argument] = field(default_factory=list)
    groups: dict[Argument, str] = field(default_factory=dict)  # the heading above each argument that has one
    subcommands: list[str] = field(default_factory=list)


def blocks() -> Iterator[str]:
    yield INTRODUCTION
    described_at: dict[Argument, str] = {}
    for name in _read_help("").subcommands:
        yield from _command(name, described_at)


def _command(name: str, described_at: dict[Argument, str]) -> Iterator[str]:
    """Describe a command and its subcommands. `described_at` collects where each option was first described."""
    found = _read_help(name)
    yield f"{'#' * (1 + len(name.split()))} {name}"
    description, *epilog = map(prose, found.paragraphs)
    yield description
    if found.subcommands:
        for subcommand in found.subcommands:
            yield from _command(f"{name} {subcommand}", described_at)
        return

    yield f"```text\n{found.usage}\n```"
    lists: dict[str, list[str]] = {}
    shared: dict[str, list[str]] = {}
    for argument in found.arguments:
        spelling, meaning = argument
        first_command = described_at.setdefault(argument, name)
        if first_command == name:
            entry = f"- `{spelling}`: {prose(meaning)}" if meaning else f"- `{spelling}`"
            lists.setdefault(found.groups[argument], []).append(entry)
        else:
            shared.setdefault(first_command, []).append(spelling.split()[0].rstrip(","))
    for heading, entries in lists.items():
        yield prose(heading[:1].upper() + heading[1:])
        yield "\n".join(entries)
    for command, flags in shared.items():
        yield f"As for [`{command}`](#{command.replace(' ', '-')}): {code_list(flags)}."
    yield from epilog


def _read_help(command: str) -> Help:
    usage, *sections = _help_text(command).strip().split("\n\n")
    usage = " ".join(usage.split()[1:])
    options_pattern = r"( \[-(?:[^][]|\[[^]]*\])*\])"  # such as [--broker HOST[:PORT]]
    found = Help(re.sub(options_pattern, "", usage) + " [OPTIONS]")
    heading = ""
    for section in sections:
        first_line = section.splitlines()[0]
        if first_line.endswith(":"):
            heading = "" if first_line in ("positional arguments:", "options:") else first_line
        elif not first_line.startswith(" "):
            found.paragraphs.append(section)
            continue
        found.subcommands += re.findall(r"^ {4}(\w+)", section, re.MULTILINE)
        # A long spelling pushes its help text to the next line.
        entries = re.sub(r"\n {6,}", "  ", section)
        for spelling, meaning in re.findall(r"^  (\S.*?)(?: {2,}(.*))?$", entries, re.MULTILINE):
            if spelling != "-h, --help":
                # Before Python 3.13, the value is repeated after each alias of an option.
                argument = (re.sub(r" \S+(?=, -)", "", spelling), meaning)
                found.arguments.append(argument)
                found.groups[argument] = heading
    return found


def _help_text(command: str) -> str:
    os.environ.update(COLUMNS="10000", NO_COLOR="1")  # so that no line is wrapped
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main([*command.split(), "--help"])
    return output.getvalue()
