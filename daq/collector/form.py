"""Making a reading out of what an instrument said."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from daq import message
from daq.drivers.protocol import Frame
from daq.files.units import MM_PER_INCH
from standards.catalog import limits
from standards.errors import InputError
from standards.misspelling import misspellings
from standards.reading import parse_reading
from standards.terms import Kind

_STAMPED = ("id", "time", "station", "raw")
_BLANKS = {Kind.WIRES: "over_wires", Kind.DIAMETER: "value"}
_GAUGED = (
    *_BLANKS.values(),
    *("go_enters", "nogo_enters", "nogo_turns"),
    *("l1", "l2", "l3", "l1_engaged", "l2_engaged", "l3_engaged"),
)
_TRIALS: dict[str, dict[str, object]] = {
    Kind.WIRES: {"over_wires": 10.0},
    Kind.GO_NOGO: {"go_enters": True},
    Kind.TURNS: {"l1": 0.0},
}
_LENGTHS = frozenset(
    (
        *(*_BLANKS.values(), "master", "wire", "contact_length", "pitch_error", "uncertainty"),
        *("crest_flat", "root_flat"),
    )
)
# What still holds for a frame that names another part or feature than the form does.
_SURROUNDINGS = ("operator", "machine", "gauge")
_LONGEST_FORM = 16 * 1024


@dataclass(frozen=True)
class Form:
    """A reading with everything filled in but what is gauged.

    With `master`, the instrument is a comparator zeroed on a master of that size.
    """

    fields: Mapping[str, object]

    @property
    def blank(self) -> str | None:
        """The field that a measured length goes in, if this kind of reading has one."""
        return _BLANKS.get(Kind(str(self.fields.get("kind", Kind.DIAMETER))))

    @classmethod
    def checked(cls, fields: Mapping[str, object], *, needs_part: bool = True) -> Self:
        """Refuse now what would have every reading rejected later."""
        for key in (*_STAMPED, *_GAUGED):
            if key in fields:
                raise InputError(f"leave {key} out: the collector fills it in")
        if needs_part and not fields.get("part"):
            raise InputError("part is missing")
        for key, value in fields.items():
            try:
                message.encode(value)
            except (TypeError, ValueError):
                raise InputError(f"{key} must be a finite number, or text in quotes") from None
        if len(message.encode(fields)) > _LONGEST_FORM:
            raise InputError(f"its fields take more than {_LONGEST_FORM:,} bytes")
        implied = Kind.WIRES if "wire" in fields else Kind.TURNS if "l1_basic" in fields else None
        kind = fields.get("kind", implied)
        if kind is not None and kind not in list(Kind):
            raise InputError(f"kind must be one of {', '.join(Kind)}, not {kind!r}")
        form = cls({"kind": str(kind), **fields} if kind else dict(fields))
        trial = parse_reading({**form.fields, **_TRIALS.get(str(kind), {"value": 10.0})})
        if slip := next(misspellings(trial, also=("master",)), None):
            raise InputError(slip)
        if "master" in fields:
            master = fields["master"]
            if isinstance(master, bool) or not isinstance(master, int | float) or master <= 0:
                raise InputError("master must be the size of the master, such as 10.25")
            if form.blank is None:
                raise InputError(f"master is for a measured length, not for a {kind} reading")
        return form

    def fill(self, frame: Frame) -> dict[str, object]:
        """The reading's fields. Raises InputError where frame and form do not suit each other."""
        said = dict(frame.fields)
        if frame.value is not None:
            said["value"] = frame.value
        form = self._as_far_as_it_applies(said)
        if "value" in said and "kind" not in said:
            if form.blank is None:
                raise InputError(f"a length came, but a {form.fields['kind']} reading is expected")
            said[form.blank] = said.pop("value")
        reading = {**form.fields, **said, **form._lengths(said, frame.unit)}
        kind = parse_reading(reading).kind
        if kind != form.fields.get("kind", kind):
            raise InputError(f"a {kind} reading came, but {form.fields['kind']} is expected")
        if not reading.get("part"):
            raise InputError("the reading names no part")
        reading["kind"] = kind.value
        if frame.raw:
            reading["raw"] = frame.raw.decode("latin-1")
        if frame.id:
            reading["id"] = frame.id
        return reading

    def _as_far_as_it_applies(self, said: Mapping[str, object]) -> "Form":
        """One feature's thread and wires must never be used to judge another."""
        mine = self.fields
        if any(said.get(key, mine[key]) != mine[key] for key in ("part", "feature") if key in mine):
            same_part = said.get("part", mine.get("part")) == mine.get("part")
            kept = (*_SURROUNDINGS, "part", "lot") if same_part else _SURROUNDINGS
            return Form({key: mine[key] for key in kept if key in mine})
        return self

    def _lengths(self, said: Mapping[str, object], said_in: str | None) -> dict[str, object]:
        """The frame's lengths as whole sizes, in one unit with the form's own lengths."""
        sizes = {key: _exact(key, said[key]) for key in said if key in _LENGTHS}
        if not sizes:
            return {}
        named: dict[str, object] = {}
        if said_in and (unit := self._unit(said, said_in)):
            named["unit"] = unit
            factor = 1 if unit == said_in else MM_PER_INCH if unit == "mm" else 1 / MM_PER_INCH
            sizes = {key: size * factor for key, size in sizes.items()}
        if "master" in self.fields:
            for key in sizes.keys() & _BLANKS.values():
                sizes[key] += _exact("master", self.fields["master"])
        # JSON writes a float's shortest digits, which are those of the exact result.
        return named | {key: float(size) for key, size in sizes.items()}

    def _unit(self, said: Mapping[str, object], said_in: str) -> str | None:
        """The unit of the form's lengths; the frame's will do for a form that has none."""
        mine = parse_reading({"value": 1, "unit": self.fields.get("unit")}).unit
        if mine:
            return mine.value
        if _LENGTHS.intersection(self.fields) <= said.keys():
            return said_in
        thread = said.get("thread", self.fields.get("thread"))
        if isinstance(thread, str):
            for side in (None, "external"):
                with suppress(InputError):
                    return limits(thread, side).unit.value
        if "master" in self.fields:
            raise InputError(f"the gauge reads in {said_in}: give the master's unit with `unit`")
        # Only the plan knows the thread. A size in the wrong unit is rejected there as implausible.
        return None


def _exact(key: str, number: object) -> Fraction:
    with suppress(ValueError, ZeroDivisionError):
        if len(text := str(number)) < 40 and abs(float(text)) < 1e9:
            return Fraction(text) if float(text) else Fraction(0)
    raise InputError(f"{key} is not a length: {str(number)[:40]!r}")
