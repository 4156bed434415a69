"""What is said about a pair of threads."""

from dataclasses import asdict, dataclass
from typing import Any

from standards.dryseal.assembly import Engagement
from standards.limits import Range
from standards.terms import Unit
from standards.verdict import Reason


@dataclass(frozen=True)
class Fit:
    """Lengths are in `unit`, that of the external thread. `reasons` say why they do not mate."""

    external: str
    internal: str
    unit: Unit
    clearance: Range | None = None  # between the pitch diameters; below zero is interference
    flank_overlap: Range | None = None  # radial, from crest to crest
    engagement: Engagement | None = None  # of a Dryseal joint
    reasons: tuple[Reason, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    clause: str = ""

    @property
    def mates(self) -> bool:
        return not self.reasons

    def as_dict(self) -> dict[str, Any]:
        fields = asdict(self)
        lists = {name: list(value) for name, value in fields.items() if isinstance(value, tuple)}
        return {"mates": self.mates, **fields, **lists, "unit": self.unit.value}
