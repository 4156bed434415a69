"""One of the two threads of a fit."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from standards.catalog import Designation, read_typed
from standards.errors import InputError
from standards.exact import convert, exact
from standards.gauges import TurnGauges
from standards.limits import Limits
from standards.terms import Element, Side, Stage, Unit
from standards.thread import Conditions, Thread


@dataclass(frozen=True)
class Member:
    """`classes` holds several where the designation names none and the standard has no default."""

    designation: Designation
    classes: tuple[Limits, ...]

    @property
    def thread(self) -> Thread:
        return self.designation.threads[0]

    @property
    def limits(self) -> Limits:
        """For what all its classes share."""
        return self.classes[0]

    @property
    def name(self) -> str:
        name = self.limits.designation
        if len(self.classes) == 1:
            return name
        first, side = self.limits.thread_class, self.limits.side
        words = (word for word in name.split() if word not in (first, f"({first})", side))
        return " ".join((*words, side))

    @property
    def cautions(self) -> Iterator[str]:
        """What the designation says that the figures of a fit do not allow for."""
        if self.designation.default_stage is Stage.BEFORE_COATING:
            yield f"the coat still to go on {self.name} is not counted"
        if self.designation.drawing:
            yield f"the drawing's gauge limits on {self.name} are not counted"

    @property
    def tapered(self) -> bool:
        return isinstance(self.limits.gauges, TurnGauges) and not self.limits.gauges.straight

    def pitch(self, unit: Unit) -> Decimal:
        if self.limits.tpi:
            return convert(1 / exact(self.limits.tpi), Unit.IN, unit)
        return convert(exact(self.limits.pitch), self.limits.unit, unit)

    def basic_diameter(self, unit: Unit) -> Decimal:
        """The basic pitch diameter; on a taper, where the thread starts."""
        gauges, basic = self.limits.gauges, self.limits.basic
        if isinstance(gauges, TurnGauges):
            return convert(gauges.basic_diameter, Unit.IN, unit)
        assert basic is not None
        return convert(basic.pitch_diameter, self.limits.unit, unit)

    def span(self, element: Element, unit: Unit) -> tuple[Decimal, Decimal]:
        """The least and the greatest that this diameter can be in any of the classes."""
        ends = []
        for limits in self.classes:
            if limits.lacks:
                raise InputError(f"the clearance of {self.name} is unknown: {limits.lacks}")
            ends += [exact(end) for end in limits.of(element).as_dict().values() if end]
        own = self.limits.unit
        return convert(min(ends), own, unit), convert(max(ends), own, unit)


def read_member(text: str, side: Side) -> Member:
    try:
        read = read_typed(text, side)
    except InputError as error:
        place = "first" if side is Side.EXTERNAL else "second"
        raise InputError(f"the {place} thread, the {side} one: {error}") from None
    conditions = Conditions(read.default_stage)
    return Member(read, tuple(read.limits(thread, conditions) for thread in read.threads))
