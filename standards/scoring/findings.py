"""What one kind's scoring finds in one reading, before the piece is considered."""

from dataclasses import dataclass, field
from decimal import Decimal

from standards.band import Band
from standards.terms import Check
from standards.verdict import Reason


@dataclass(slots=True)
class Findings:
    # Every check that the reading holds, with the reason if it failed.
    checks: dict[Check, Reason | None] = field(default_factory=dict)
    # What the standard wants beside such a reading, where the plan lists no checks.
    demands: tuple[Check, ...] = ()
    # What these checks cannot be judged without, whatever the plan lists.
    needs: tuple[Check, ...] = ()
    # Why the reading cannot pass as it stands, though nothing failed.
    doubts: tuple[Reason, ...] = ()
    notes: tuple[str, ...] = ()
    band: Band | None = None
    pitch_diameter: Decimal | None = None
    # Diameters judged beside the reading's own, such as the virtual one.
    also_judged: tuple[tuple[Check, Band, Decimal], ...] = ()
    marginal: bool = False
    # An earlier measurement of the piece would overrule what a gauge shows here.
    overrulable: bool = False

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes += (text,)
