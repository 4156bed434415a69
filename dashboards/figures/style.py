"""The look that all figures share: colours, type and the sizes they are drawn at."""

import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from matplotlib.font_manager import FontProperties, fontManager

# The pages' style sheet has the same colours.
INK = "#1b2733"
MUTED = "#566472"
RULE = "#c3ccd5"
GRID = "#eceff2"
ACCENT = "#1f5c99"
BAND = "#eaf1f8"
BAR = "#8fb1d4"
ZONE = "#c5d6e8"
GOOD = "#17663a"
GOOD_TINT = "#e3f3e9"
WARN = "#b86400"
BAD = "#b3261e"
TREND = "#0d7a6b"

TEXT_POINTS = 9.5

# DejaVu comes with matplotlib but has no Chinese, Japanese or Korean.
_FALLBACKS = ("Noto Sans CJK SC", "Microsoft YaHei", "Malgun Gothic", "PingFang SC")


class Layout(StrEnum):
    """`full` stands alone. The others leave the title to the page around them."""

    FULL = "full"
    WIDE = "wide"
    STRIP = "strip"
    NARROW = "narrow"
    CARD = "card"


@dataclass(frozen=True)
class Size:
    """In inches."""

    width: float
    height: float


_SIZES = {
    Layout.FULL: Size(12, 7),
    Layout.WIDE: Size(13, 5),
    Layout.STRIP: Size(13, 3.5),
    Layout.NARROW: Size(8, 5.6),
    Layout.CARD: Size(6.6, 2.4),
}


def size_of(layout: Layout, outcomes: bool = False) -> Size:
    """A few lanes of outcomes need less height than a chart."""
    size = _SIZES[layout]
    low = layout in (Layout.CARD, Layout.STRIP)
    return Size(size.width, size.height * 0.6) if outcomes and not low else size


@cache
def font(points: float = TEXT_POINTS, *, bold: bool = False) -> FontProperties:
    installed = {entry.name for entry in fontManager.ttflist}
    families = ["DejaVu Sans", *(name for name in _FALLBACKS if name in installed), "sans-serif"]
    return FontProperties(family=families, size=points, weight="bold" if bold else "normal")


def printable(text: str) -> str:
    """The text on one line, without the characters that XML forbids and terminals obey."""
    return "".join(
        " " if unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff" else letter
        for letter in text
    )
