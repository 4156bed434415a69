"""Laying a document out as a PDF, with real text. Any thread may call `write`."""

import io
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import UTC, datetime
from functools import partial
from typing import Any

from reportlab import platypus
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Spacer

from dashboards.figures import style
from dashboards.figures.render import render
from dashboards.reports import document as kit
from dashboards.reports.document import Block, Document, Letterhead
from dashboards.reports.lettering import (
    BOLD,
    COLOURS,
    REGULAR,
    Face,
    fonts_for,
    paragraph,
    shortened,
    tidy,
    width_of,
)
from dashboards.reports.tables import Rows

_PAPERS = {"a4": A4, "letter": LETTER}
_MARGIN = 44
_LABEL_WIDTH = 92
_PICTURE_DPI = 200
_TINTS = {"good": style.GOOD_TINT, "plain": style.GRID, "warn": "#fdf0d9", "bad": "#fce8e6"}
_SIGNS = {"good": "✓", "plain": "●", "warn": "▲", "bad": "✕"}
_BODY, _LABEL, _SMALL = Face(), Face(colour=style.MUTED), Face(7, colour=style.MUTED)
_HEADING = Face(11, BOLD)
_WHOLE = ((0, 0), (-1, -1))

_writing = threading.Lock()


def write(document: Document, letterhead: Letterhead) -> bytes:
    width, height = paper = _PAPERS[letterhead.paper]
    room, file = width - 2 * _MARGIN, io.BytesIO()
    frame = platypus.Frame(_MARGIN, _MARGIN + 16, room, height - 2 * _MARGIN - 16, 0, 0, 0, 0)
    template = platypus.BaseDocTemplate(
        file,
        pagesize=paper,
        pageTemplates=[platypus.PageTemplate(frames=[frame])],
        title=tidy(f"{document.title}: {document.subject}"),
        subject=tidy(document.subject),
        author=tidy(letterhead.organisation),
        creator="Pitchline",
        lang="en",
        initialFontName=REGULAR,
    )
    issued = letterhead.when(datetime.now(UTC))
    footer = (
        " · ".join(filter(None, (document.title, document.subject, letterhead.organisation))),
        f"Issued {issued} by Pitchline. Times are in {letterhead.zone}.",
    )
    with _writing, fonts_for(" ".join({letterhead.organisation, *_texts(document)})):
        story = _title_block(document, letterhead)
        for block in document.blocks:
            story += _laid_out(block, room)
        template.build(story, canvasmaker=partial(_NumberedCanvas, footer=footer, room=room))
    return file.getvalue()


def _texts(thing: object) -> Iterator[str]:
    if isinstance(thing, str):
        yield thing
    elif isinstance(thing, Mapping):
        yield from _texts(list(thing.items()))
    elif isinstance(thing, Sequence):
        for each in thing:
            yield from _texts(each)
    elif is_dataclass(thing):
        yield from _texts([getattr(thing, field.name) for field in fields(thing)])


class _NumberedCanvas(Canvas):
    """Holds the pages back until it is known how many there are."""

    def __init__(self, *given: Any, footer: Sequence[str], room: float, **named: Any) -> None:
        super().__init__(*given, **named)
        self._footer, self._room = footer, room
        self._held: list[dict[str, Any]] = []

    def showPage(self) -> None:
        self._held.append(dict(vars(self)))
        self._startPage()  # type: ignore[attr-defined]

    def save(self) -> None:
        lines = [shortened(line, _SMALL, self._room - 80) for line in self._footer]
        for number, page in enumerate(self._held, 1):
            vars(self).update(page)
            self.setStrokeColor(style.RULE)
            self.setLineWidth(0.5)
            self.line(_MARGIN, _MARGIN + 6, _MARGIN + self._room, _MARGIN + 6)
            for at, line in enumerate(lines):
                self._put(paragraph(line, _SMALL), at)
            self._put(paragraph(f"Page {number} of {len(self._held)}", Face(7, right=True)), 0)
            super().showPage()
        super().save()

    def _put(self, text: Flowable, line: int) -> None:
        text.wrapOn(self, self._room, _MARGIN)
        text.drawOn(self, _MARGIN, _MARGIN - 8 - line * _SMALL.leading)


def _title_block(document: Document, letterhead: Letterhead) -> list[Flowable]:
    return [
        paragraph(letterhead.organisation, Face(10, BOLD, style.ACCENT)),
        paragraph(document.title, Face(18, BOLD)),
        paragraph(document.subject, Face(11, colour=style.MUTED)),
        platypus.HRFlowable("100%", 1.2, "butt", style.ACCENT, spaceBefore=6, spaceAfter=10),
    ]


def _laid_out(block: Block, room: float) -> list[Flowable]:
    match block:
        case kit.Heading(text):
            heading = paragraph(text, _HEADING)
            return [platypus.CondPageBreak(72), Spacer(0, 6), heading, Spacer(0, 4)]
        case kit.Text(text, small):
            return [paragraph(text, _SMALL if small else _BODY), Spacer(0, 4)]
        case kit.Banner():
            return [_banner(block, room)]
        case kit.Facts(named):
            return [_facts(named, room)] if any(named.values()) else []
        case kit.Table():
            return [Rows.of(block, room)] if block.rows else []
        case kit.Picture(draw, title):
            png = io.BytesIO(render(draw, "png", _PICTURE_DPI))
            image = platypus.Image(png, room, room, kind="proportional")
            return [platypus.KeepTogether([paragraph(title, _HEADING), image]), Spacer(0, 6)]
        case kit.Signatures(roles):
            return [_signatures(roles, room)]


def _banner(banner: kit.Banner, room: float) -> Flowable:
    colour = COLOURS[banner.tone]
    lines = [paragraph(f"{_SIGNS[banner.tone]} {banner.text}", Face(11, BOLD, colour))]
    lines += [paragraph(banner.detail, _BODY)] if banner.detail else []
    rules: list[Any] = [
        ("BACKGROUND", *_WHOLE, _TINTS[banner.tone]),
        ("LINEBEFORE", *_WHOLE, 2.5, colour, "butt"),
        *((f"{side}PADDING", *_WHOLE, 7) for side in ("TOP", "BOTTOM", "LEFT", "RIGHT")),
    ]
    return platypus.Table([[lines]], [room], style=rules, spaceAfter=8, splitInRow=1)


def _facts(named: Mapping[str, str], room: float) -> Flowable:
    half = room / 2 - _LABEL_WIDTH
    rows: list[list[Any]] = []
    rules: list[Any] = [
        ("VALIGN", *_WHOLE, "TOP"),
        ("FONTNAME", *_WHOLE, REGULAR),
        ("LEFTPADDING", *_WHOLE, 0),
        *((f"{side}PADDING", *_WHOLE, 1.5) for side in ("TOP", "BOTTOM")),
    ]
    given = {name: value for name, value in named.items() if value}
    long = [name for name, value in given.items() if width_of(tidy(value), _BODY) > half - 8]
    pairs = {name: [paragraph(name, _LABEL), paragraph(given[name], _BODY)] for name in given}
    short = [cell for name, pair in pairs.items() if name not in long for cell in pair]
    rows += [[*short[at : at + 4], "", ""][:4] for at in range(0, len(short), 4)]
    for name in long:
        rules.append(("SPAN", (1, len(rows)), (3, len(rows))))
        rows.append([*pairs[name], "", ""])
    return platypus.Table(rows, [_LABEL_WIDTH, half] * 2, style=rules, spaceAfter=8, splitInRow=1)


def _signatures(roles: Sequence[str], room: float) -> Flowable:
    rows = [
        [paragraph(text, _SMALL) for text in (role, "", "Signature", "", "Date")] for role in roles
    ]
    rules: list[Any] = [
        ("VALIGN", *_WHOLE, "TOP"),
        ("LEFTPADDING", *_WHOLE, 0),
        *(("LINEABOVE", (x, 0), (x, -1), 0.5, style.MUTED) for x in (0, 2, 4)),
    ]
    widths = [room * share for share in (0.37, 0.03, 0.37, 0.03, 0.2)]
    heights = [*[36] * (len(roles) - 1), 14]
    return platypus.KeepTogether(
        [Spacer(0, 28), platypus.Table(rows, widths, heights, rules), Spacer(0, 8)]
    )
