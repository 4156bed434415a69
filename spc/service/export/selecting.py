"""The filters of an export, as typed into a form or given as flags."""

from collections.abc import Mapping
from typing import Any
from zoneinfo import ZoneInfo

from db.listing import Selection
from spc.service.clock import instant
from standards.errors import InputError
from standards.terms import Result
from standards.validation import storable
from standards.wording import either

RESULTS = tuple(result.value for result in Result if result is not Result.REJECTED)


def selection_from(typed: Mapping[str, str | None], zone: ZoneInfo) -> Selection:
    """A blank filter lets everything through."""
    given: dict[str, Any] = {}
    for name, text in typed.items():
        if text := (text or "").strip():
            try:
                storable(text)
            except ValueError as error:
                raise InputError(f"{name} {error}") from None
            given[name] = instant(text, zone, name) if name in ("since", "until") else text
    selection = Selection(**given)
    if selection.result not in (None, *RESULTS):
        raise InputError(f"result must be {either(RESULTS)}")
    if selection.since and selection.until and selection.since >= selection.until:
        raise InputError("until must be later than since: it is the first moment left out")
    return selection
