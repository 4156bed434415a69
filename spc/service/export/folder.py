"""The scheduled export: what is new, dropped into a folder exactly once.

Files are written under hidden names, then the watermark is committed, then they are renamed.
After a crash, the watermark tells drafts that are owed from those that will be written again.
So nothing depends on finding earlier files, which the plant's systems take away.
"""

import re
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from zoneinfo import ZoneInfo

from db.disk import sync_folder, write_to_disk
from db.export import Extract, Stored
from db.listing import Selection
from db.marks import read_mark, set_mark
from db.sequence import last_seq
from db.store import Store
from spc.service.export.formats import format_named

RECORDS_A_FILE = 100_000
_MARK = "export"
_DRAFT = re.compile(r"\.\w+\.\w+\.(\d+-(\d+)-.+)\.part")


@dataclass(frozen=True)
class ExportFolder:
    store: Store
    zone: ZoneInfo
    path: Path
    extension: str

    def __post_init__(self) -> None:
        format_named(self.extension)

    def drop(self, now: datetime) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        with self.store.reading() as connection:
            newest = last_seq(connection)
        while (done := self._settle()) < newest:
            extract = Extract(self.store, Selection(), done, min(newest, done + RECORDS_A_FILE))
            name = f"{done + 1:012}-{extract.upto:012}-{now.astimezone(UTC):%Y%m%dT%H%M%SZ}"
            drafts = [
                *self._draft(f"{name}-readings", extract.readings()),
                *self._draft(f"{name}-voids", extract.voided_since()),
            ]
            sync_folder(self.path)  # the watermark must not get ahead of the folder
            with self.store.writing() as connection:
                # Another worker may have taken over while this one stalled.
                if read_mark(connection, _MARK) == done and all(map(Path.exists, drafts)):
                    for other in set(self._drafts()) - set(drafts):
                        other.unlink(missing_ok=True)
                    set_mark(connection, _MARK, extract.upto)
                    continue
            for draft in drafts:
                draft.unlink(missing_ok=True)
            return

    def _draft(self, name: str, readings: Iterator[Stored]) -> Iterator[Path]:
        if first := next(readings, None):
            owner = f"{self._owner()}.{secrets.token_hex(4)}"
            draft = self.path / f".{owner}.{name}.{self.extension}.part"
            chunks = format_named(self.extension).chunks(chain([first], readings), self.zone)
            write_to_disk(draft, chunks)
            yield draft

    def _settle(self) -> int:
        """Show the drafts that the watermark covers, discard the others, and give the watermark."""
        with self.store.writing() as connection:  # so that no other worker moves it meanwhile
            done = read_mark(connection, _MARK)
            for draft, (name, upto) in self._drafts().items():
                if upto <= done:
                    draft.replace(self.path / name)
                else:
                    draft.unlink(missing_ok=True)
        return done

    def _drafts(self) -> dict[Path, tuple[str, int]]:
        """Each with its final name and the last number that it covers."""
        return {
            path: (found[1], int(found[2]))
            for path in sorted(self.path.glob(f".{self._owner()}.*.part"), key=_final_name)
            if (found := _DRAFT.fullmatch(path.name))
        }

    def _owner(self) -> str:
        """Another database may drop into the same folder."""
        return self.store.identity()[:8]


def _final_name(draft: Path) -> str:
    return draft.name.split(".", 3)[-1]
