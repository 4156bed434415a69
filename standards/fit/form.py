"""Two threads compared by their geometry alone, whatever their standards and classes."""

from collections.abc import Iterator
from decimal import Decimal

from standards.dryseal.assembly import same_size
from standards.dryseal.thread import DrysealThread
from standards.exact import convert
from standards.fit.member import Member
from standards.terms import Unit
from standards.verdict import Reason

# In pitches: basic diameters this close are one size, rounded or converted in different ways.
_SAME_SIZE = Decimal("0.02")
_SAME_PITCH = Decimal("1e-9")
# Neither the eye nor a rule tells apart threads as close as this, in diameter and in pitch.
_ALIKE_SIZE = Decimal("0.5")
_ALIKE_PITCH = Decimal("0.125")


def differences(bolt: Member, nut: Member) -> Iterator[Reason]:
    """Every difference that keeps the two from mating, external thread first."""
    outer, inner, unit = bolt.limits, nut.limits, bolt.limits.unit
    if outer.left_hand != inner.left_hand:
        hands = ("left", "right") if outer.left_hand else ("right", "left")
        yield Reason("hand", "the hands differ: {} and {}".format(*hands))
    if _pitch_gap(bolt, nut) > _SAME_PITCH:
        yield Reason("pitch", f"the pitches differ: {_pitch(bolt, nut)} and {_pitch(nut, bolt)}")
    if outer.starts != inner.starts:
        yield Reason("starts", f"the numbers of starts differ: {outer.starts} and {inner.starts}")
    if outer.angle != inner.angle:
        yield Reason("angle", f"the thread angles differ: {outer.angle:g}° and {inner.angle:g}°")

    if isinstance(bolt.thread, DrysealThread) and isinstance(nut.thread, DrysealThread):
        one_size = same_size(bolt.thread, nut.thread)
    elif isinstance(bolt.thread, DrysealThread) or isinstance(nut.thread, DrysealThread):
        one_size = _size_gap(bolt, nut) <= _ALIKE_SIZE
        shapes = " and ".join("taper" if each.tapered else "parallel" for each in (bolt, nut))
        yield Reason("form", f"the threads are {shapes}, and Dryseal seals only against Dryseal")
    else:
        # Another pitch or angle moves the pitch diameter, so the size is the major diameter.
        one_size = abs(_major(bolt, unit) - _major(nut, unit)) <= _SAME_SIZE * bolt.pitch(unit)
    if not one_size:
        first, second = (f"{each.basic_diameter(unit):.{outer.decimals}f}" for each in (bolt, nut))
        yield Reason("size", f"the sizes differ: basic pitch diameters {first} and {second} {unit}")


def look_alike(bolt: Member, nut: Member) -> tuple[str, ...]:
    """A warning, if two threads that do not mate could be taken for each other."""
    if _pitch_gap(bolt, nut) > _ALIKE_PITCH or _size_gap(bolt, nut) > _ALIKE_SIZE:
        return ()
    starts = (bolt.limits.left_hand, bolt.limits.starts) == (
        nut.limits.left_hand,
        nut.limits.starts,
    )
    risk = "they may start by hand, then bind, strip or leak" if starts else "keep them apart"
    return (f"look-alikes: {bolt.name} and {nut.name} are easily confused; {risk}",)


def _major(member: Member, unit: Unit) -> Decimal:
    assert member.limits.basic is not None
    return convert(member.limits.basic.major, member.limits.unit, unit)


def _pitch_gap(bolt: Member, nut: Member) -> Decimal:
    """As a share of the coarser pitch."""
    fine, coarse = sorted(each.pitch(Unit.MM) for each in (bolt, nut))
    return 1 - fine / coarse


def _size_gap(bolt: Member, nut: Member) -> Decimal:
    """Between the basic pitch diameters, in pitches of the coarser thread."""
    gap = abs(bolt.basic_diameter(Unit.MM) - nut.basic_diameter(Unit.MM))
    return gap / max(each.pitch(Unit.MM) for each in (bolt, nut))


def _pitch(member: Member, other: Member) -> str:
    millimetres = f"{float(member.pitch(Unit.MM)):.4g} mm"
    if not (tpi := member.limits.tpi):
        return millimetres
    return f"{tpi:g} tpi" if other.limits.tpi else f"{tpi:g} tpi ({millimetres})"
