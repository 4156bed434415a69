"""The folder. Where a file lies says how far it has got, so a kill forgets nothing."""

import errno
import signal
import sys
import time
from contextlib import suppress
from fnmatch import fnmatch
from itertools import count
from pathlib import Path
from typing import Annotated, ClassVar, Self

from pydantic import Field, field_validator

from daq.drivers.protocol import Hookup
from daq.files import DateOrder, DecimalMark, FileOptions
from daq.files.formats import FORMATS
from daq.files.headings import field_named

_BY_LINES = (".csv", ".tsv", ".txt", ".jsonl", ".ndjson", ".dfq")
# How many times `settle` a file must rest when it looks unfinished.
_MID_LINE = 5
_STILL_OPEN = 150


class Folder(Hookup):
    names_part: ClassVar[bool] = True

    path: Annotated[str, Field(pattern=r"^[^\x00-\x1f]+$")]
    channel: None = None
    files: str | None = None
    settle: Annotated[float, Field(ge=0.01)] = 2
    marker: Annotated[str, Field(pattern=r"^\.\w+$")] | None = None
    map: dict[str, str] = Field(default_factory=dict)
    date_order: Annotated[DateOrder, Field(strict=False)] | None = None
    decimal: Annotated[DecimalMark, Field(strict=False)] | None = None
    encoding: str | None = None

    @field_validator("map")
    @classmethod
    def _fields_named(cls, mapped: dict[str, str]) -> dict[str, str]:
        return {heading: name and field_named(name) for heading, name in mapped.items()}

    @property
    def source(self) -> str:
        return self.path

    @property
    def options(self) -> FileOptions:
        return FileOptions({}, self.map, self.date_order, self.decimal, self.encoding)

    def placed(self, home: Path, outbox: Path) -> Self:
        path = (home / Path(self.path).expanduser()).resolve()
        return self.model_copy(update={"path": str(path)})

    def conflict(self, other: Self) -> str | None:
        return "a folder serves one instrument"


class Inbox:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._root = Path(folder.path)
        self._claimed = self._root / "reading"
        self._claimed.mkdir(exist_ok=True)
        self._seen: dict[Path, tuple[tuple[int, int], float]] = {}

    def complete(self) -> list[Path]:
        """What a kill left half read, then the complete files, oldest first."""
        now, seen = time.monotonic(), {}
        for path in filter(self._wanted, self._root.iterdir()):
            with suppress(FileNotFoundError):
                status = path.stat()
                version = (status.st_mtime_ns, status.st_size)
                known, since = self._seen.get(path, (None, now))
                if status.st_size:
                    seen[path] = version, since if known == version else now
        self._seen = seen
        ready = [path for path, (_, since) in seen.items() if self._is_complete(path, now - since)]
        left = sorted(filter(Path.is_file, self._claimed.iterdir()))
        return left + sorted(ready, key=lambda path: (seen[path][0][0], path))

    def claim(self, path: Path) -> Path | None:
        """Out of the way of the next file of its name. None if it has changed meanwhile."""
        if path.parent == self._claimed:
            return path
        claimed = self._claimed / path.name
        try:
            status = path.stat()
            if (status.st_mtime_ns, status.st_size) != self._seen[path][0] or claimed.exists():
                return None
            path.rename(claimed)
        except FileNotFoundError:
            return None
        for marker in self._markers(path):
            marker.unlink(missing_ok=True)
        return claimed

    def shelf(self, claimed: Path, name: str) -> Path:
        """A free name for the file in that subfolder."""
        shelf = self._root / name / time.strftime("%Y-%m-%d")
        shelf.mkdir(parents=True, exist_ok=True)
        marks = (f"-{number}" if number > 1 else "" for number in count(1))
        paths = (shelf / f"{claimed.stem}{mark}{claimed.suffix}" for mark in marks)
        return next(path for path in paths if not path.exists())

    def _wanted(self, path: Path) -> bool:
        name = path.name.lower()
        files = self._folder.files
        named = fnmatch(name, files.lower()) if files else path.suffix.lower() in FORMATS
        marker = path.suffix == self._folder.marker
        return named and not marker and not name.startswith((".", "~")) and path.is_file()

    def _markers(self, path: Path) -> list[Path]:
        marker = self._folder.marker
        return [path.with_suffix(marker), Path(f"{path}{marker}")] if marker else []

    def _is_complete(self, path: Path, rested: float) -> bool:
        if self._folder.marker:
            return any(marker.exists() for marker in self._markers(path))
        settles = rested / self._folder.settle
        if settles < 1:
            return False
        with suppress(OSError), path.open("rb") as file:
            if _has_writer(file.fileno()):
                return settles >= _STILL_OPEN
            file.seek(max(0, self._seen[path][0][1] - 4))
            ended = file.read(4).rstrip(b"\0\x1a").endswith((b"\r", b"\n"))
            if ended or path.suffix.lower() not in _BY_LINES:
                return True
        return settles >= _MID_LINE


def _has_writer(descriptor: int) -> bool:
    """Linux refuses a read lease on a file that is being written. Windows refuses the claim."""
    if sys.platform == "linux":
        import fcntl

        try:
            # Breaking a lease sends its holder a signal, by default a deadly one.
            fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
            fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_UNLCK)
        except OSError as error:
            return error.errno == errno.EAGAIN
    return False
