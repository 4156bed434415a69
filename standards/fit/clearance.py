"""The play between two parallel threads of one form and size."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from standards.exact import RESOLUTION, rounded
from standards.fit.answer import Fit
from standards.fit.member import Member
from standards.limits import Range
from standards.terms import Element, Unit
from standards.verdict import Reason
from standards.whitworth.pairs import RECOMMENDED_PAIRS, pairing_advice
from standards.wording import either, plain


def parallel_fit(answer: Fit, bolt: Member, nut: Member) -> Fit:
    unit = answer.unit
    least, most = _gap(nut.span(Element.PITCH, unit), bolt.span(Element.PITCH, unit), unit)
    overlap = _gap(bolt.span(Element.MAJOR, unit), nut.span(Element.MINOR, unit), unit)
    jam = f"the pitch diameters can interfere by {plain(-least)} {unit}"
    limits = (*bolt.classes, *nut.classes)
    return replace(
        answer,
        clearance=Range(float(least), float(most)),
        flank_overlap=Range(*(float(end / 2) for end in overlap)),
        reasons=(Reason("interference", jam),) if least < 0 else (),
        warnings=tuple(_warnings(bolt, nut)),
        notes=(*_notes(bolt, nut), *dict.fromkeys(note for each in limits for note in each.notes)),
        clause="; ".join(dict.fromkeys(each.clause for each in limits)),
    )


def _gap(
    outer: tuple[Decimal, Decimal], inner: tuple[Decimal, Decimal], unit: Unit
) -> tuple[Decimal, Decimal]:
    step = RESOLUTION[unit]
    # Adding zero turns the -0 of a rounded conversion into 0.
    return rounded(outer[0] - inner[1], step) + 0, rounded(outer[1] - inner[0], step) + 0


def _both_whitworth(bolt: Member, nut: Member) -> bool:
    return bolt.limits.standard == nut.limits.standard == "BS 84"


def _warnings(bolt: Member, nut: Member) -> Iterator[str]:
    outer, inner = bolt.limits, nut.limits
    yield from (*bolt.cautions, *nut.cautions)
    if outer.standard != inner.standard:
        yield f"{outer.standard} and {inner.standard} make no promise about each other's threads"
    named = len(bolt.classes) == len(nut.classes) == 1
    if _both_whitworth(bolt, nut) and named:
        yield from filter(None, [pairing_advice(outer.thread_class, inner.thread_class)])


def _notes(bolt: Member, nut: Member) -> Iterator[str]:
    for member in (bolt, nut):
        if len(member.classes) > 1:
            classes = either((each.thread_class for each in member.classes), "and")
            yield f"{member.name} names no class, so the figures span {classes}"
    if _both_whitworth(bolt, nut):
        inner = {each.thread_class for each in nut.classes}
        pairs = [
            f"{each.thread_class} with {mate}"
            for each in bolt.classes
            if (mate := RECOMMENDED_PAIRS[each.thread_class]) in inner
        ]
        if pairs:
            yield f"BS 84 recommends {either(pairs, 'and')}, external first"
