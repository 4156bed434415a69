"""What scoring says about one reading."""

from dataclasses import dataclass
from typing import Any

from standards.terms import Result, Unit


@dataclass(frozen=True, slots=True)
class Reason:
    """Why a reading did not pass. `clause` is empty where no standard is involved."""

    code: str
    text: str
    clause: str = ""

    def as_dict(self) -> dict[str, str]:
        return {"code": self.code, "text": self.text, "clause": self.clause}


@dataclass(frozen=True, slots=True)
class GaugeFlag:
    """Why a gauge should not have been used for a reading."""

    gauge: str
    code: str
    text: str

    def as_dict(self) -> dict[str, str]:
        return {"gauge": self.gauge, "code": self.code, "text": self.text}


@dataclass(frozen=True, slots=True)
class Verdict:
    """Lengths are in `thread_unit`; `lower` and `upper` limit the diameter that was gauged."""

    id: str | None
    station: str | None
    result: Result
    thread: str | None = None
    thread_unit: Unit | None = None
    pitch_diameter: float | None = None
    lower: float | None = None
    upper: float | None = None
    reasons: tuple[Reason, ...] = ()
    notes: tuple[str, ...] = ()
    marginal: bool = False  # a diameter lies within the measurement uncertainty of a limit
    gauge_flags: tuple[GaugeFlag, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "station": self.station,
            "result": str(self.result),
            "marginal": self.marginal,
            "thread": self.thread,
            "thread_unit": str(self.thread_unit) if self.thread_unit else None,
            "pitch_diameter": self.pitch_diameter,
            "lower": self.lower,
            "upper": self.upper,
            "reasons": [reason.as_dict() for reason in self.reasons],
            "notes": list(self.notes),
            "gauge_flags": [flag.as_dict() for flag in self.gauge_flags],
        }


def rejected(text: str, *, id: str | None = None, station: str | None = None) -> Verdict:
    """The verdict on something that cannot be scored; `text` says why."""
    return Verdict(id, station, Result.REJECTED, reasons=(Reason("rejected", text),))
