"""From a Q-DAS file's lines to keys, indices and numbers."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from daq.files.dfq.keys import BETWEEN_CHARACTERISTICS
from daq.files.text import read_lines
from standards.errors import InputError

SUFFIXES = (".dfq", ".dfd", ".dfx")
_KEYED = re.compile(r"[Kk](\d{4,5})(?:/(\d{1,9}))?(?:/(\d{1,9}))?(?:/\d+)*(?:\s(.*))?")


@dataclass(frozen=True)
class Item:
    key: int | None
    """None for one characteristic's share of a row of values."""
    index: int
    """Of the part or the characteristic; 0 means all."""
    ordinal: int | None
    """Which of the characteristic's values, where a second index says."""
    text: str


def is_dfq(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def files_of(path: Path) -> list[Path]:
    """The file itself, or the description and then the values, whichever of them was named."""
    if path.suffix.lower() not in (".dfd", ".dfx") or not path.exists():
        return [path]
    found = []
    for suffix in (".dfd", ".dfx"):
        spellings = (path, path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        there = [file for file in spellings if file.suffix.lower() == suffix and file.exists()]
        if not there:
            raise InputError(f"{path}: {path.with_suffix(suffix).name} must lie beside it")
        found.append(there[0])
    return found


def items(path: Path, encoding: str | None) -> Iterator[Item]:
    for file in files_of(path):
        for line in read_lines(file, encoding):
            line = line.strip(" \t\r\n")
            keyed = _KEYED.fullmatch(line)
            key, text = (int(keyed[1]), keyed[4] or "") if keyed else (None, line)
            if keyed and keyed[2]:
                yield Item(key, int(keyed[2]), int(keyed[3] or 0) or None, text.strip())
                continue
            for index, share in enumerate(text.split(BETWEEN_CHARACTERISTICS), 1):
                if share.strip():
                    yield Item(key, index, None, share.strip())


def number(text: str, what: str) -> float:
    with suppress(ValueError):
        if "_" not in text and math.isfinite(value := float(text.replace(",", "."))):
            return value
    raise InputError(f"{what}: {text[:60]!r} is not a number")
