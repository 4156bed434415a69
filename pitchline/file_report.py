"""The capability report of a file."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from dashboards.reports.capability import study_report
from dashboards.reports.document import Banner, Block, Document, Heading, Letterhead, Table, Text
from dashboards.reports.readings import equipment, listed
from pitchline.file_study import FileStudy
from standards.wording import counted

_MOST_LISTED = 200


def file_report(
    path: Path, found: FileStudy, plan: Path | None, letterhead: Letterhead
) -> Document:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    facts = {"File": path.name, "File's SHA-256": digest}
    if found.study.points:
        used = [found.scored[point] for point in found.study.rated]
        readings = [each.reading for each in used if each.reading]
        facts |= {
            "Plan": plan.name if plan else "none",
            "Lots": listed(each.lot for each in readings),
            **equipment(readings),
            "Marginal readings": f"{sum(each.verdict.marginal for each in used):,}",
        }
    if found.in_file_order:
        facts["Order"] = "the file's, because some rows have no time"
    cautions = []
    if found.left_out:
        left_out = f"{counted(len(found.left_out), 'row')} of the file could not be used"
        cautions.append(Banner(left_out, "warn", "The reasons are at the end of this report."))
    return study_report(found.study, letterhead, facts, cautions, list(_left_out(found)))


def _left_out(found: FileStudy) -> Iterator[Block]:
    if rows := [(str(row), why) for row, why in found.left_out]:
        yield Heading(f"Rows left out ({len(rows):,})")
        yield Table(("Row", "Reason"), rows[:_MOST_LISTED])
    if len(rows) > _MOST_LISTED:
        yield Text(f"The list stops at {_MOST_LISTED} rows.")
