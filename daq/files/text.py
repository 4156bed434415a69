"""From bytes to text: the one place that knows about encodings."""

import codecs
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TextIO

from daq.files.record import MAX_RECORD
from standards.errors import InputError

log = logging.getLogger(__name__)

MAX_TEXT = 16 << 20
_CHUNK = 1 << 16
_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_UNMARKED = {
    rb"(?:[^\0]\0\0\0){2}": "utf-32-le",
    rb"(?:\0\0\0[^\0]){2}": "utf-32-be",
    rb"(?:[^\0]\0){2}": "utf-16-le",
    rb"(?:\0[^\0]){2}": "utf-16-be",
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Bytes that are not UTF-8, as the `surrogateescape` handler shows them.
_LEGACY = re.compile("[\udc80-\udcff]")
# Western text has neither long runs of them nor these few; Shift JIS, Cyrillic and DOS text has.
_NOT_WESTERN = re.compile("[\udc80-\udcff]{4}|[\udc81-\udc83\udc86-\udc90\udc98\udc9b\udc9d\udc9f]")
_WESTERN = "pitchline.windows-1252"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, so that rows which an old program added to a UTF-8 file spoil nothing."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error(_WESTERN, _as_western)


def read_text(path: Path | str, encoding: str | None = None) -> str:
    """The whole of a small file, such as a plan, with `\\n` for every line end."""
    with open_text(Path(path), encoding) as stream:
        text = stream.read(MAX_TEXT + 1)
    if len(text) > MAX_TEXT:
        raise InputError(f"{path}: larger than {MAX_TEXT >> 20} MiB")
    return text.rstrip("\x1a")


def read_lines(path: Path, encoding: str | None) -> Iterator[str]:
    with open_text(path, encoding) as stream:
        for number, line in enumerate(iter(lambda: stream.readline(MAX_RECORD + 1), ""), 1):
            if len(line) > MAX_RECORD:
                raise InputError(f"{path}: line {number} is longer than {MAX_RECORD >> 20} MiB")
            # Joined files have a byte-order mark in the middle, and DOS files end in Ctrl-Z.
            line = line.strip("\ufeff\x1a")
            yield "\n" if line.startswith("```") else line  # The fence around a pasted table.


@contextmanager
def open_text(path: Path, encoding: str | None) -> Iterator[TextIO]:
    try:
        with _open(path, encoding) as stream:
            yield stream
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    except UnicodeError as error:
        raise InputError(
            f"{path}: damaged, or in another encoding ({error}); --encoding names the right one"
        ) from error


def _open(path: Path, encoding: str | None) -> TextIO:
    status = path.stat()
    if not path.is_file():
        raise InputError(f"{path}: not a file")
    with path.open("rb") as raw:
        head = raw.read(64)
    if head.startswith(_WORKBOOKS):
        raise InputError(f"{path}: a workbook or an archive; name it .xlsx, or save it as CSV")
    encoding = next((name for mark, name in _MARKS.items() if head.startswith(mark)), encoding)
    encoding = encoding or next(
        (name for at, name in _UNMARKED.items() if re.match(at, head)), None
    )
    if encoding:
        try:
            return path.open(encoding=encoding)
        except LookupError:
            raise InputError(f"{encoding!r} is not an encoding; try cp1252 or cp932") from None
    if b"\0" in head:
        raise InputError(f"{path}: not a text file")
    _check_code_page(path, (status.st_mtime_ns, status.st_size))
    return path.open(encoding="utf-8", errors=_WESTERN)


@lru_cache(maxsize=16)
def _check_code_page(path: Path, _version: tuple[int, int]) -> None:
    """Say once that Windows-1252 is assumed, or refuse where the bytes speak against it."""
    legacy = False
    line = 1
    with path.open(encoding="utf-8", errors="surrogateescape") as stream:
        while chunk := stream.read(_CHUNK):
            plain = chunk.isascii()  # known at once, where a search takes its time
            if not plain and (found := _NOT_WESTERN.search(chunk)):
                line += chunk.count("\n", 0, found.start())
                raise InputError(
                    f"{path}: line {line} is neither Unicode nor Windows-1252; save the file as "
                    "UTF-8, or name its code page with --encoding (cp932, cp1251, cp850, ...)"
                )
            legacy = legacy or (not plain and bool(_LEGACY.search(chunk)))
            line += chunk.count("\n")
    if legacy:
        log.warning("%s is not UTF-8: read as Windows-1252; check its accented letters", path)
