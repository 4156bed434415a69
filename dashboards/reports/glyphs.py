"""A font of the letters that the reports' own font lacks, gathered from this machine's fonts.

ReportLab embeds only TrueType outlines, and most Chinese, Japanese and Korean fonts have CFF
ones, so each letter is redrawn.
"""

import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from matplotlib.font_manager import fontManager

_EM = 2048
_UNKNOWN = 0xFFFD
_PREFERRED = ("DejaVu Sans", "Noto Sans", "Microsoft YaHei", "Malgun Gothic", "PingFang")


def borrowed_font(letters: Iterable[str], name: str) -> bytes:
    """A letter that no font has is drawn as �, and can still be searched for and copied."""
    names = {ord(letter): f"u{ord(letter):04X}" for letter in sorted(letters)}
    unknown = _outline(_UNKNOWN)
    assert unknown, "matplotlib's own font has it"
    drawn = {".notdef": unknown} | {each: _outline(code) or unknown for code, each in names.items()}
    builder = FontBuilder(_EM, isTTF=True)
    builder.setupGlyphOrder(list(drawn))
    builder.setupCharacterMap(names)
    builder.setupGlyf({each: glyph for each, (glyph, _) in drawn.items()})
    builder.setupHorizontalMetrics(
        {each: (width, getattr(glyph, "xMin", 0)) for each, (glyph, width) in drawn.items()}
    )
    builder.setupHorizontalHeader(ascent=_EM * 3 // 4, descent=-_EM // 4)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    font = io.BytesIO()
    builder.save(font)
    return font.getvalue()


def _outline(code: int) -> tuple[Any, int] | None:
    for path in _holders(code):
        with suppress(Exception):  # a damaged font fails in many ways, and the next may do
            font = _opened(path)
            glyphs, scale = font.getGlyphSet(), _EM / font["head"].unitsPerEm
            glyph, strokes = glyphs[font.getBestCmap()[code]], DecomposingRecordingPen(glyphs)
            glyph.draw(strokes)
            pen = TTGlyphPen(None)
            curves = Cu2QuPen(pen, max_err=1, reverse_direction="glyf" not in font)
            strokes.replay(TransformPen(curves, (scale, 0, 0, scale, 0, 0)))
            return pen.glyph(), round(glyph.width * scale)
    return None


def _holders(code: int) -> Iterator[str]:
    """Upright sans-serif fonts first. The last-resort font has only boxes."""
    entries = sorted(
        (entry for entry in fontManager.ttflist if not entry.name.startswith("Last Resort")),
        key=lambda e: (e.style != "normal", e.weight != 400, not e.name.startswith(_PREFERRED)),
    )
    return (path for path in dict.fromkeys(e.fname for e in entries) if code in _letters(path))


@cache
def _letters(path: str) -> frozenset[int]:
    with suppress(Exception), TTFont(path, fontNumber=0, lazy=True) as font:
        return frozenset(font.getBestCmap())
    return frozenset()


@cache
def _opened(path: str) -> Any:
    return TTFont(path, fontNumber=0)
