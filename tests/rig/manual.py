"""The manual's pages, and the examples in them."""

import re
import shlex
from itertools import takewhile
from pathlib import Path

from typer.main import get_command

from pitchline.cli import _app

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def prose(page):
    return _BLOCK.sub("", text(page))


def blocks(page, language):
    return [body for found, body in _BLOCK.findall(text(page)) if found == language]


def rows(page):
    """The cells of every table row."""
    lines = [line for line in prose(page).splitlines() if line.startswith("| ")]
    return [re.split(r"(?<!\\)\|", line)[1:-1] for line in lines]


def names(words):
    return re.findall(r"`([^`]+)`", words)


def calls(page, program):
    """The arguments of each call of a program in the page's shell examples, up to any `>`."""
    call = re.compile(rf"^(?:\$ )?{program} ((?:'[^']*'|.)*)", re.MULTILINE)
    found = [line for _, body in _BLOCK.findall(text(page)) for line in call.findall(body)]
    return [list(takewhile(">".__ne__, shlex.split(line, comments=True))) for line in found]


def commands(group=None, path=()):
    """Every command, by the words that name it."""
    found = {}
    for name, command in (group or get_command(_app(""))).commands.items():
        words = (*path, name)
        found |= commands(command, words) if hasattr(command, "commands") else {words: command}
    return found
