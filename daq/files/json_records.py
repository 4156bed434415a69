"""JSON and JSON Lines, one object at a time."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TextIO

from daq.files.headings import field_of
from daq.files.options import FileOptions
from daq.files.record import MAX_RECORD, Record, Sought
from daq.files.text import open_text, read_lines
from standards.errors import InputError

_SPACE = re.compile(r"(?:[\s\ufeff\x1a]+|```[a-z]*|//.*\n)*+")
_WRAPPERS = ("items", "readings")
_WRAPPED = re.compile(rf'\{{\s*"(?:{"|".join(_WRAPPERS)})"\s*:\s*(?=\[)')


class _Object(dict[str, object]):
    """Keeps repeated keys, of which a plain dict would silently take the last."""

    def __init__(self, pairs: list[tuple[str, object]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


_DECODER = json.JSONDecoder(object_pairs_hook=_Object)


def read_json(path: Path, options: FileOptions, _sought: Sought) -> Iterator[Record]:
    """An array of readings, one reading, or several of either. Records count from 1."""
    with open_text(path, options.encoding) as stream:
        for number, value in enumerate(_Scanner(path, stream).readings(), 1):
            yield _record(number, value)


def read_json_lines(path: Path, options: FileOptions, sought: Sought) -> Iterator[Record]:
    """A reading or an array on each line. Records carry the line's number."""
    numbered = enumerate(map(str.strip, read_lines(path, options.encoding)), 1)
    lines = (
        (number, line) for number, line in numbered if line and not line.startswith(("//", "#"))
    )
    first = next(lines, None)
    if first is None:
        raise InputError(f"{path}: the file is empty")
    if first[1] in ("[", "{"):  # Indented JSON under the wrong extension.
        yield from read_json(path, options, sought)
        return
    for number, line in chain([first], lines):
        try:
            value = _DECODER.decode(line.removesuffix(","))
        except (ValueError, RecursionError) as error:
            yield Record(number, ("line",), [line], f"not valid JSON: {_cause(error)}")
        else:
            yield from (_record(number, reading) for reading in _unwrapped(value))


def _record(number: int, value: object) -> Record:
    if not isinstance(value, _Object):
        return Record(number, ("line",), [value], 'a reading is a JSON object, such as {"l1": 0.5}')
    keys, cells = tuple(key for key, _ in value.pairs), [cell for _, cell in value.pairs]
    return Record(number, keys, cells, typed=True)


def _unwrapped(value: object) -> list[object]:
    if isinstance(value, _Object) and not any(map(field_of, value)):
        for key in _WRAPPERS:
            inner = value.get(key)
            if isinstance(inner, list) and all(isinstance(item, dict) for item in inner):
                return inner
    return value if isinstance(value, list) else [value]


def _cause(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    return "nested too deeply" if isinstance(error, RecursionError) else "a number is too long"


class _Scanner:
    """Walks the outer array itself and leaves each element to `json`, so memory stays flat."""

    def __init__(self, path: Path, stream: TextIO) -> None:
        self._path = path
        self._stream = stream
        self._text = ""
        self._at = 0
        self._lines_dropped = 0

    def readings(self) -> Iterator[object]:
        if not self._peek():
            raise InputError(f"{self._path}: the file is empty")
        while mark := self._peek():
            if wrapped := _WRAPPED.match(self._text, self._at):
                self._at = wrapped.end()
                yield from self._elements()
                self._skip_members()
            elif mark == "[":
                yield from self._elements()
            elif mark == "{":
                yield from _unwrapped(self._value())
            else:
                raise self._broken("expecting [ or {", self._at)

    def _elements(self) -> Iterator[object]:
        self._expect("[")
        while self._peek() != "]":
            yield self._value()
            if self._peek() != "]":
                self._expect(",")
        self._expect("]")

    def _skip_members(self) -> None:
        while self._peek() != "}":
            self._expect(",")
            if field_of(key := str(self._value())):
                raise InputError(f"{self._path}: {key!r} belongs in each reading, not beside them")
            self._expect(":")
            self._value()
        self._expect("}")

    def _expect(self, mark: str) -> None:
        found = self._peek()
        if found != mark:
            raise self._broken(f"expecting {mark!r}" if found else "it ends too soon", self._at)
        self._at += 1

    def _value(self) -> object:
        self._peek()
        try:
            value, self._at = _DECODER.raw_decode(self._text, self._at)
        except (ValueError, RecursionError) as error:
            at = getattr(error, "pos", self._at)
            if at - self._at > MAX_RECORD // 2 and self._stream.read(1):
                raise self._broken("an object is broken, or longer than 1 MiB", self._at) from None
            raise self._broken(_cause(error), at) from None
        return value

    def _peek(self) -> str:
        """Skip white space, keep a whole record's worth of text ahead, and give the next mark."""
        while True:
            space = _SPACE.match(self._text, self._at)
            self._at = space.end() if space else self._at
            if len(self._text) - self._at >= MAX_RECORD:
                break
            more = self._stream.read(MAX_RECORD)
            if not more:
                break
            self._lines_dropped += self._text.count("\n", 0, self._at)
            self._text, self._at = self._text[self._at :] + more, 0
        return self._text[self._at : self._at + 1]

    def _broken(self, cause: str, at: int) -> InputError:
        line = self._lines_dropped + self._text.count("\n", 0, at) + 1
        return InputError(f"{self._path}: not valid JSON at line {line}: {cause}")
