"""The page of measurement studies. The file travels with the form, and is never kept."""

import asyncio
import base64
import re
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from daq.files import DecimalMark, FileOptions
from daq.files.cells import parse_quantity
from daq.files.study import MOST_ROWS
from dashboards.api.reports import Pdf
from dashboards.figures.render import render
from dashboards.pages.templating import page
from dashboards.reports.document import Document, Picture
from dashboards.site import Site, SiteOf
from dashboards.studies.report import study_document
from dashboards.studies.run import COLUMNS, Setup, StudyKind, run_study
from spc.errors import DataError
from standards.errors import InputError
from standards.wording import shown

router = APIRouter()

MOST_BYTES = 1 << 20
# A form may hold a new file, the last one in base 64, and pasted text.
_MOST_FORM = 4 * MOST_BYTES
_TOO_LARGE = f"a study's file may have up to {MOST_BYTES >> 20} MiB"
_NAMES = {
    StudyKind.GRR: "Gauge R&R",
    StudyKind.TYPE1: "Type 1",
    StudyKind.BIAS: "Bias",
    StudyKind.LINEARITY: "Linearity",
    StudyKind.ATTRIBUTE: "Attribute agreement",
}


@router.get("/studies")
def blank(site: SiteOf, study: str = "") -> Response:
    return _page(site, _kind(study), {})


@router.post("/studies")
async def analyse(request: Request, site: SiteOf, study: str = "") -> Response:
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or int(length) > _MOST_FORM:
        return _page(site, _kind(study), {}, problem=_TOO_LARGE)
    async with request.form(max_files=1, max_fields=30, max_part_size=_MOST_FORM) as form:
        typed = {name: value for name, value in form.items() if isinstance(value, str)}
        if isinstance(file := form.get("file"), UploadFile) and file.filename:
            if (file.size or 0) > MOST_BYTES:
                return _page(site, _kind(study), typed, problem=_TOO_LARGE)
            kept = base64.b64encode(await file.read()).decode()
            typed |= {"kept": kept, "kept_name": file.filename, "pasted": ""}
    return await asyncio.to_thread(_answer, site, _kind(study), typed)


def _kind(name: str) -> StudyKind:
    return StudyKind(name) if name in _NAMES else StudyKind.GRR


def _answer(site: Site, kind: StudyKind, typed: dict[str, str]) -> Response:
    if typed.get("pasted", "").strip():
        typed |= {"kept": "", "kept_name": ""}
    try:
        document = _document(kind, typed)
    except (InputError, DataError) as error:
        return _page(site, kind, typed, problem=str(error))
    if "pdf" in typed:
        from dashboards.reports.pdf import write

        headers = {"Content-Disposition": f'attachment; filename="{kind}-study.pdf"'}
        return Pdf(write(document, site.letterhead), headers=headers)
    return _page(site, kind, typed, document)


def _document(kind: StudyKind, typed: Mapping[str, str]) -> Document:
    name, content = _file(typed)
    method = typed.get("method", "anova")
    setup = Setup(
        kind,
        method=method.removesuffix("-kept"),
        keep_interaction=method.endswith("-kept"),
        tolerance=_number(typed, "tolerance"),
        reference=_number(typed, "reference"),
        thread=_text(typed, "thread"),
        side=_text(typed, "side"),
        unit=_text(typed, "unit"),
        gauge=_text(typed, "gauge"),
    )
    decimal = next((mark for mark in DecimalMark if mark == typed.get("decimal")), None)
    options = FileOptions(decimal=decimal, sheet=_text(typed, "sheet"))
    with TemporaryDirectory() as folder:
        # Only the ending of the user's name reaches the disk.
        ending = re.search(r"\.[A-Za-z]{1,6}$", name)
        path = Path(folder, f"study{ending[0] if ending else '.csv'}")
        path.write_bytes(content)
        try:
            study, source = run_study(path, setup, options)
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None
    return study_document(study, {**source, "File": name})


def _file(typed: Mapping[str, str]) -> tuple[str, bytes]:
    if (pasted := typed.get("pasted", "")).strip():
        name, content = "pasted table", f"{pasted}\n".encode()
    elif name := typed.get("kept_name", "")[-200:]:
        try:
            content = base64.b64decode(typed.get("kept", ""))
        except ValueError:
            raise InputError("the file arrived damaged: choose it again") from None
    else:
        raise InputError("choose a file, or paste its table")
    if len(content) > MOST_BYTES:
        raise InputError(_TOO_LARGE)
    return name, content


def _text(typed: Mapping[str, str], name: str) -> str | None:
    return typed.get(name, "").strip()[:200] or None


def _number(typed: Mapping[str, str], name: str) -> float | None:
    if (text := _text(typed, name)) is None:
        return None
    try:
        size, unit = parse_quantity(text, None)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if unit:
        raise InputError(f"{name}: write {shown(text)} as a bare number, in the unit of the file")
    return float(size)


def _page(
    site: Site,
    kind: StudyKind,
    typed: Mapping[str, str],
    document: Document | None = None,
    problem: str = "",
) -> Response:
    blocks = document.blocks if document else ()
    figures = [render(block.draw, "svg") for block in blocks if isinstance(block, Picture)]
    return page(
        "studies.html",
        site,
        status=413 if problem == _TOO_LARGE else 400 if problem else 200,
        section="Studies",
        kind=kind,
        names=_NAMES,
        columns=COLUMNS[kind],
        limit=f"{MOST_BYTES >> 20} MiB and {MOST_ROWS:,} rows",
        typed=typed,
        problem=problem,
        document=document,
        blocks=[(type(block).__name__, block) for block in blocks],
        figure=base64.b64encode(b"".join(figures)).decode(),
    )
