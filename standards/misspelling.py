"""A reading keeps any unknown field, but one may be a slip for a field that decides the verdict."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache

from standards.reading import KIND_FIELDS, Reading
from standards.terms import Kind
from standards.wording import shown

_OF_ANY_KIND = ("feature", "thread", "side", "unit", "stage", "uncertainty", "gauge")
_ALIKE = 0.85  # `stag` is a slip for `stage`, and `state` is not
_LONGEST = 30


def misspellings(reading: Reading, also: tuple[str, ...] = ()) -> Iterator[str]:
    """A sentence for each unknown field that is nearly one which the reading lacks."""
    for name in reading.model_extra or ():
        meant = _nearest(name, reading.kind, also) if len(name) <= _LONGEST else None
        if meant and meant not in reading.model_fields_set:
            yield f"the field {shown(name)} plays no part in a verdict: did you mean {meant}?"


@lru_cache(maxsize=1024)
def _nearest(name: str, kind: Kind, also: tuple[str, ...]) -> str | None:
    known = (*KIND_FIELDS[kind], *_OF_ANY_KIND, *also)
    return next(iter(get_close_matches(name.lower(), known, n=1, cutoff=_ALIKE)), None)
