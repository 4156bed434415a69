"""Gauge limits as a drawing writes them after the designation (1.3.2)."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from standards.errors import InputError
from standards.exact import from_fraction
from standards.gauges import TAPER_GAUGE, DrawnTurns
from standards.inch_size import inch_number
from standards.spelling import LONGEST, Spelling, spell
from standards.terms import Check, Side, Stage
from standards.wording import shown

_START = re.compile(
    r"(?<![a-z])(?=l[123₁₂₃][\s-]*(?:ring|plug|gau?ge|limits?)(?![a-z]))", re.IGNORECASE
)
_COUNT = r"\d+[ -]\d+/\d+|\d+/\d+|\d*\.\d+|\d+"
_NOTE = re.compile(
    r"(?P<gauge>l[123])[ -]?(?P<tool>ring|plug)? ?(?:gau?ge)? ?(?:limits?)? ?:?[ -]?"
    rf"(?P<least>{_COUNT})(?: ?to ?|-(?!\d+/))(?P<most>{_COUNT}) ?turns?"
    r"(?P<engagement>(?: of)? engagement)?"
    r"(?P<beyond> beyond(?: actual)? l1(?: ring| plug)?(?: gau?ge)?(?: engagement)?)?"
    r"[ .]*(?:and)?",
    re.ASCII | re.IGNORECASE,
)
_SIDES = {"ring": Side.EXTERNAL, "l2": Side.EXTERNAL, "plug": Side.INTERNAL, "l3": Side.INTERNAL}
_MOST_TURNS = 20  # more than any Dryseal thread has


def spell_with_drawing(text: str) -> tuple[Spelling, tuple[DrawnTurns, ...]]:
    """The designation proper, with the side that a ring or a plug implies, and the gauge limits."""
    name, *notes = _START.split(text) if len(text) <= LONGEST else (text,)
    spelling = spell(name)
    if not notes:
        return spelling, ()
    sides = {spelling.side}
    drawing = []
    for note in map(spell, notes):
        limits, named_sides = _read_note(note)
        drawing.append(limits)
        sides |= named_sides
        spelling = replace(spelling, left_hand=spelling.left_hand or note.left_hand)
    if len(sides := sides - {None}) > 1:
        raise InputError("it names both sides: rings and L2 are external, plugs and L3 internal")
    spelling = replace(spelling, side=next(iter(sides), None), body=spelling.body.rstrip(" .:"))
    return spelling, merged(_staged(drawing, spelling.stage))


def _read_note(note: Spelling) -> tuple[DrawnTurns, set[Side | None]]:
    if not (match := _NOTE.fullmatch(note.body)):
        raise InputError(
            f"write {shown(note.body)} like L1 RING GAGE LIMITS 2¾ to 4¼ turns engagement, "
            "or L3 PLUG GAGE LIMITS 2¼ to 3¼ turns beyond actual L1"
        )
    gauge = Check(match["gauge"].lower())
    if gauge is Check.L1 and match["beyond"]:
        raise InputError("L1 limits are turns of engagement, not turns beyond L1")
    if gauge is not Check.L1 and not match["beyond"]:
        raise InputError(f"{gauge.name} limits must be given in turns beyond actual L1")
    least, most = (from_fraction(inch_number(match[end])) for end in ("least", "most"))
    sides = {note.side, _SIDES.get(gauge), _SIDES.get((match["tool"] or "").lower())}
    return drawn_turns(gauge, least, most, note.stage), sides


def _staged(drawing: Sequence[DrawnTurns], named: Stage | None) -> Iterable[DrawnTurns]:
    """Limits that name no stage have the designation's, or complement limits before plating."""
    stages = {limits.stage for limits in drawing}
    if named and None in stages and stages - {None, named}:
        raise InputError("write before plating or after plating at the end of each gauge's limits")
    before = {limits.gauge for limits in drawing if limits.stage is Stage.BEFORE_COATING}
    for limits in drawing:
        implied = Stage.AFTER_COATING if limits.gauge in before else None
        yield replace(limits, stage=limits.stage or named or implied)


def drawn_turns(gauge: Check, least: Decimal, most: Decimal, stage: Stage | None) -> DrawnTurns:
    if not least < most <= _MOST_TURNS:
        raise InputError(
            f"{gauge.name} limits must go from fewer turns to more, up to {_MOST_TURNS}"
        )
    return DrawnTurns(gauge, least, most, stage)


def merged(drawing: Iterable[DrawnTurns]) -> tuple[DrawnTurns, ...]:
    """At most one pair of limits for a gauge before plating, and one for the finished part."""
    kept: dict[tuple[Check, bool], DrawnTurns] = {}
    for limits in drawing:
        first = kept.setdefault((limits.gauge, limits.stage is Stage.BEFORE_COATING), limits)
        if (first.least, first.most) != (limits.least, limits.most):
            raise InputError(f"{limits.gauge.name} limits are given twice: {first}, and {limits}")
    return tuple(kept[key] for key in sorted(kept))


def in_force(drawing: Iterable[DrawnTurns], gauge: Check, stage: Stage | None) -> DrawnTurns | None:
    """The finished part's limits hold at every stage that has none of its own."""
    own = {each.stage is Stage.BEFORE_COATING: each for each in drawing if each.gauge is gauge}
    return own.get(stage is Stage.BEFORE_COATING) or own.get(False)


def only_stage(drawing: Iterable[DrawnTurns]) -> Stage | None:
    stages = {limits.stage for limits in drawing} - {None}
    return stages.pop() if len(stages) == 1 else None


def as_written(drawing: Iterable[DrawnTurns], side: Side) -> str:
    """What follows the designation, in a form that reads back."""
    tool = TAPER_GAUGE[side].upper()
    return "".join(f", {each.gauge.name} {tool} GAGE LIMITS {each}" for each in drawing)
