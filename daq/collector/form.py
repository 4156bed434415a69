"""Making a reading out of an instrument's number."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from daq import message
from daq.drivers.protocol import Frame
from standards.errors import InputError
from standards.reading import parse_reading

_STAMPED = ("id", "time", "station", "raw")
_BLANKS = {"wires": "over_wires", "diameter": "value"}
_LONGEST_FORM = 16 * 1024


@dataclass(frozen=True)
class Form:
    """A reading with everything filled in but the number, which goes in the field `blank`."""

    fields: Mapping[str, object]
    blank: str

    @classmethod
    def checked(cls, fields: Mapping[str, object]) -> Self:
        """Refuse now what would have every reading rejected later."""
        kind = fields.get("kind", "wires" if "wire" in fields else "diameter")
        if not isinstance(kind, str) or kind not in _BLANKS:
            raise InputError(f"kind must be wires or diameter for a measured length, not {kind!r}")
        for key in (*_STAMPED, *_BLANKS.values()):
            if key in fields:
                raise InputError(f"leave {key} out: the collector fills it in")
        if not fields.get("part"):
            raise InputError("part is missing")
        for key, value in fields.items():
            try:
                message.encode(value)
            except (TypeError, ValueError):
                raise InputError(f"{key} must be a finite number, or text in quotes") from None
        if len(message.encode(fields)) > _LONGEST_FORM:
            raise InputError(f"its fields take more than {_LONGEST_FORM:,} bytes")
        form = cls({"kind": kind, **fields}, _BLANKS[kind])
        parse_reading({**form.fields, form.blank: 10.0})
        return form

    def fill(self, frame: Frame) -> dict[str, object]:
        assert frame.value is not None
        # JSON writes a float's shortest digits, which are those that the instrument sent.
        return {**self.fields, self.blank: float(frame.value), "raw": frame.raw.decode("latin-1")}
