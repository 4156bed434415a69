"""Anybody's text as ReportLab paragraphs, in fonts that have its letters."""

import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any, Literal
from xml.sax.saxutils import escape

import matplotlib
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from dashboards.figures import style
from dashboards.figures.style import printable
from dashboards.reports.glyphs import borrowed_font

REGULAR, BOLD, _BORROWED = "DejaVuSans", "DejaVuSans-Bold", "Borrowed"
COLOURS = {"good": style.GOOD, "plain": style.MUTED, "warn": "#8a4b00", "bad": style.BAD}


@dataclass(frozen=True)
class Face:
    size: float = 8.5
    font: str = REGULAR
    colour: str = style.INK
    right: bool = False

    @property
    def leading(self) -> float:
        return self.size * 1.35


def tidy(text: str) -> str:
    return text if text.isascii() and text.isprintable() else _composed(text)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", printable(text))


def is_native(text: str) -> bool:
    """Whether the reports' own fonts have every letter."""
    return text.isascii() or _native().issuperset(text)


def width_of(text: str, face: Face) -> float:
    """Of tidy text."""
    return sum(pdfmetrics.stringWidth(run, font, face.size) for font, run in _runs(text, face))


def paragraph(text: str, face: Face) -> Paragraph:
    runs = (f'<font name="{font}">{escape(run)}</font>' for font, run in _runs(tidy(text), face))
    return Paragraph(re.sub("(?<= ) ", "\xa0", "".join(runs)), _style(face))


def shortened(text: str, face: Face, room: float) -> str:
    text = tidy(text)
    while width_of(text, face) > room:
        text = text[: len(text) * 9 // 10 - 1] + "…"
    return text


@contextmanager
def fonts_for(text: str) -> Iterator[None]:
    """Make ready for every letter of a document. ReportLab's fonts are global: one at a time."""
    if not (lacking := set(tidy(text)) - _native()):
        yield
        return
    font: Any = _WideFont(_BORROWED, io.BytesIO(borrowed_font(lacking, _BORROWED)))
    pdfmetrics.registerFont(font)
    try:
        yield
    finally:
        font.unregister()


class _WideFont(TTFont):
    """ReportLab names a letter beyond U+FFFF by its number, where PDF readers expect UTF-16."""

    def addObjects(self, doc: Any) -> None:
        super().addObjects(doc)
        for name, stream in doc.idToObject.items():
            if name.startswith("toUnicodeCMap:"):
                stream.content = re.sub(
                    "<([0-9A-F]{5,6})>",
                    lambda code: f"<{chr(int(code[1], 16)).encode('utf-16-be').hex()}>",
                    stream.content,
                )


def _runs(text: str, face: Face) -> list[tuple[str, str]]:
    if is_native(text):
        return [(face.font, text)]
    runs = groupby(text, _native().__contains__)
    return [(face.font if native else _BORROWED, "".join(run)) for native, run in runs]


@cache
def _native() -> frozenset[str]:
    """Register the fonts that come with matplotlib, and give the letters that both have."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    fonts: list[Any] = [TTFont(name, folder / f"{name}.ttf") for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    regular, bold = (font.face.charToGlyph.keys() for font in fonts)
    return frozenset(chr(code) for code in regular & bold if code <= 0xFFFF)


@cache
def _style(face: Face) -> ParagraphStyle:
    alignment: Literal[0, 2] = 2 if face.right else 0
    return ParagraphStyle(
        "text",
        fontName=face.font,
        fontSize=face.size,
        leading=face.leading,
        textColor=HexColor(face.colour),
        alignment=alignment,
    )
