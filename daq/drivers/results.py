"""What a configured instrument can report, and the readings that one part's results make."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from daq.drivers.protocol import Frame, Meaning

CHECKS = ("go", "nogo")
"""Whether the gauge's check passed, as against whether the gauge entered."""
TURNS = ("l1", "l2", "l3", "l1_engaged", "l2_engaged", "l3_engaged")
_KINDS = (("go_enters", "nogo_enters", "nogo_turns"), TURNS)


def readings(shared: Frame, value: Decimal | None, results: Mapping[str, object]) -> list[Frame]:
    """A reading holds one kind, so a length, outcomes and turns get a copy of `shared` each."""
    frames = [] if value is None else [replace(shared, value=value)]
    for names in _KINDS:
        if found := {name: results[name] for name in names if name in results}:
            frames.append(replace(shared, fields={**shared.fields, **found}))
    nothing = Frame(Meaning.NOTICE, shared.raw, shared.channel, text="the part was not tested")
    return frames or [nothing]
