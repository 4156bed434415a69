"""Reports as files: their names, and those that are written after each shift."""

import hashlib
import logging
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from dashboards.reports.capability import feature_report
from dashboards.reports.document import Document, Letterhead
from dashboards.reports.lot import lot_report
from dashboards.reports.shift import shift_report
from db import lots
from db.disk import save
from db.series import Filter
from db.store import Store
from db.summaries import count_readings
from spc.service.shifts import Shift
from standards.errors import InputError

log = logging.getLogger(__name__)

_MOST_LOTS = 1000

Compose = Callable[[Connection], Document]


def file_name(*names: str) -> str:
    """Safe on any system and in any header. Names that had to change get a mark that keeps them
    apart.

    >>> file_name("lot", "L-204", "stud-40")
    'lot_L-204_stud-40.pdf'
    """
    safe = [re.sub(r"[^A-Za-z0-9-]+", "-", name)[:50].strip("-") for name in names]
    if safe != list(names):
        safe.append(hashlib.blake2b(ascii(names).encode(), digest_size=3).hexdigest())
    return "_".join(filter(None, safe)) + ".pdf"


def shift_file_name(shift: Shift) -> str:
    return file_name("shift", shift.day.isoformat(), shift.name)


def printed(store: Store, letterhead: Letterhead, compose: Compose) -> bytes:
    """The database is let go before the slow part."""
    with store.reading() as connection:
        document = compose(connection)
    from dashboards.reports import pdf  # ReportLab is slow to load, and seldom needed

    return pdf.write(document, letterhead)


@dataclass(frozen=True)
class ReportFolder:
    store: Store
    letterhead: Letterhead
    path: Path
    kinds: Collection[str]

    def write_shift(self, shift: Shift) -> None:
        """Into a folder for the shift's day. Doing it again replaces the files."""
        for name, compose in self._wanted(shift).items():
            try:
                content = printed(self.store, self.letterhead, compose)
            except InputError as error:  # it would be refused again, and hold up later shifts
                log.info("There is no %s: %s", name, error)
                continue
            folder = self.path / shift.day.isoformat()
            folder.mkdir(parents=True, exist_ok=True)
            save(folder / name, [content])

    def attachment(self, summary: Mapping[str, Any]) -> tuple[str, bytes]:
        """The name and the PDF that go with a stored summary's mail."""
        start, end = (datetime.fromisoformat(summary[key]) for key in ("start", "end"))
        shift = Shift(summary["shift"], date.fromisoformat(summary["day"]), start, end)
        compose = partial(shift_report, shift=shift, letterhead=self.letterhead)
        return shift_file_name(shift), printed(self.store, self.letterhead, compose)

    def _wanted(self, shift: Shift) -> dict[str, Compose]:
        wanted: dict[str, Compose] = {}
        head = self.letterhead
        if "shift" in self.kinds:
            wanted[shift_file_name(shift)] = partial(shift_report, shift=shift, letterhead=head)
        with self.store.reading() as connection:
            if "lot" in self.kinds:
                during = lots.during(shift.start, shift.end)
                for lot, part, _ in lots.lots_among(connection, during, _MOST_LOTS):
                    name = file_name("lot", shift.name, lot, part)
                    wanted[name] = partial(lot_report, name=lot, part=part, letterhead=head)
            if "capability" in self.kinds:
                for ran in count_readings(connection, shift.start, shift.end):
                    part, feature = ran["part"], ran["feature"]
                    wanted[file_name("capability", shift.name, part, feature)] = partial(
                        feature_report,
                        part=part,
                        feature=feature,
                        letterhead=head,
                        among=Filter(until=shift.end),
                    )
        return wanted
