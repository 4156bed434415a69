"""Unified designations: 1/4-20 UNC-2A, #10-32 UNF-3B-LH, 1 1/2-8 UN-2AG, 1/2-13 NC5 HF."""

import re

from standards.errors import InputError
from standards.spelling import Spelling
from standards.terms import Side
from standards.thread import Standard, Thread
from standards.unified.size import read_size
from standards.unified.thread import CLASSES, UnifiedThread
from standards.wording import either, shown

_FLAGS = re.ASCII | re.IGNORECASE
_SERIES = re.compile(
    r"(?:(?<![a-z])|(?<=in)|(?<=tpi))(?:u\.? ?n(?:\.? ?(?:e\.? ?f|[cfs]))?|n(?:c|e?f))(?![a-z])\.?",
    _FLAGS,
)
_OTHER_FORM = re.compile(r"(?<![a-z])un[jr](?:c|e?f|s)?(?![a-z])", _FLAGS)
_CLASS = r"\d ?[ab]g?|5[ -]?(?:hf|csf|onf|if|inf)"
_CLASSES = re.compile(rf"(?:^|[ -])(?:class ?)?((?:{_CLASS})(?:/(?:{_CLASS}))?)$", _FLAGS)
_NUMBERED = re.compile(r"(?:#|no\.?|number) ?\d", _FLAGS)
# Class 5 is named by the material too: hard ferrous, copper or soft ferrous, other non-ferrous.
_SIDES = {
    **{name: Side.INTERNAL if "B" in name else Side.EXTERNAL for name in CLASSES},
    **dict.fromkeys(("4A", "5A", "5HF", "5CSF", "5ONF"), Side.EXTERNAL),
    **dict.fromkeys(("4B", "5B", "5IF", "5INF"), Side.INTERNAL),
}


def _read(spelling: Spelling) -> tuple[Thread, ...]:
    body = spelling.body
    if _OTHER_FORM.search(body):
        raise InputError("the UNJ and UNR forms are not covered: their roots differ from UN")
    named = _SERIES.search(body)
    series = None
    if named:
        series = "UN" + re.sub("[. ]", "", named[0].upper()).removeprefix("U").removeprefix("N")
        before, after = body[: named.start()].strip(), body[named.end() :].strip(" -")
        if before and after and not _CLASSES.fullmatch(after):
            after = _bare_class(after)
        body = f"{before} {after}".strip()
    classes = _CLASSES.search(body)
    if not (named or _NUMBERED.match(body) or (classes and re.match(r"\.?\d", body))):
        return ()
    size = read_size(body[: classes.start()] if classes else body, series)
    threads = tuple(
        UnifiedThread(*size, _side(name), name, spelling.left_hand)
        for name in (re.sub("[ -]", "", classes[1].upper()) if classes else "2A/2B").split("/")
    )
    if len({thread.side for thread in threads}) < len(threads):
        raise InputError("a fit pairs an external with an internal class, as in 2A/2B")
    return threads


def _bare_class(written: str) -> str:
    """An interference fit has one figure for both sides."""
    if fit := re.fullmatch(r"(?:class ?)?([45])", written, _FLAGS):
        return f"{fit[1]}A/{fit[1]}B"
    raise _no_such_class(written)


def _side(thread_class: str) -> Side:
    if thread_class not in _SIDES:
        raise _no_such_class(thread_class)
    return _SIDES[thread_class]


def _no_such_class(written: str) -> InputError:
    return InputError(f"{shown(written)} is no class: choose {either(CLASSES)} (A is external)")


UNIFIED = Standard("Unified", "1/4-20 UNC-2A", _read)
