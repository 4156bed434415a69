"""Designations as people type them, brought to one spelling before any standard reads them."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from standards.errors import InputError
from standards.terms import Side, Stage

T = TypeVar("T")

LONGEST = 200
# Unicode would fold 1½ into 11/2, so a space goes in first.
_SMALL_FIGURES = re.compile("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−_", "-")
    | dict.fromkeys("×✕*", "x")
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("”“", '"')
    | dict.fromkeys("′’‘", "'")
    | dict.fromkeys("\u200b\u00ad\ufeff", "")
)


def _phrase(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{words})(?![a-z])\.?", re.IGNORECASE)


_HANDS = {
    True: _phrase(r"l\.? ?h|left(?:[ -]?hand(?:ed)?)?"),
    False: _phrase(r"r\.? ?h|right(?:[ -]?hand(?:ed)?)?"),
}
_SIDES = {
    Side.EXTERNAL: _phrase("external|ext|male|bolt"),
    Side.INTERNAL: _phrase("internal|int|female|nut"),
}
_STAGES = {
    Stage.BEFORE_COATING: _phrase("before[ -]?(?:coating|plating)"),
    Stage.AFTER_COATING: _phrase("after[ -]?(?:coating|plating)"),
}
_FILLER = _phrase("threads?(?! per)|thd")


@dataclass(frozen=True)
class Spelling:
    """`body` is what remains without the words that all standards share.

    It keeps its letter case, has plain dashes and decimal points, and no brackets or commas.
    """

    body: str
    side: Side | None
    left_hand: bool
    stage: Stage | None


def spell(text: str) -> Spelling:
    """
    >>> spell("M20×1,5 – 6g, L.H.").body
    'M20x1.5-6g'
    """
    if len(text) > LONGEST:
        raise InputError(f"a designation has at most {LONGEST} characters")
    text = unicodedata.normalize("NFKC", _SMALL_FIGURES.sub(r" \g<0>", text))
    text = " ".join(text.translate(_SIGNS).replace("''", '"').split())
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    text, left_hand = take(text, _HANDS, "hand")
    text, side = take(text, _SIDES, "side")
    text, stage = take(text, _STAGES, "stage")
    text = " ".join(re.sub(r"[(),;\[\]]", " ", _FILLER.sub(" ", text)).split())
    text = re.sub(r" ?/ ?", "/", re.sub(r" ?-[ -]*", "-", text))
    return Spelling(text.rstrip(" -"), side, bool(left_hand), stage)


def take(text: str, phrases: Mapping[T, re.Pattern[str]], what: str) -> tuple[str, T | None]:
    """The text without whichever of the phrases it holds, and that phrase's meaning."""
    found = [meaning for meaning, phrase in phrases.items() if phrase.search(text)]
    if len(found) > 1:
        raise InputError(f"it names more than one {what}")
    return (phrases[found[0]].sub(" ", text), found[0]) if found else (text, None)
