"""A verdict as one line for the station's terminal."""

import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from daq.collector.outbox import Parcel
from standards.serials import marking
from standards.wording import one_line

_NAMED = ("part", "feature", "step", "serial")
_DECIMALS = {"mm": 4, "in": 5}


def receipt(entry: Parcel, verdict: Mapping[str, Any]) -> str:
    """When it was taken (by this machine's clock), the result, what was gauged, and why."""
    sent = json.loads(entry.body)
    try:
        taken = datetime.fromisoformat(sent["time"]).astimezone()
    except (ValueError, TypeError, OSError):  # a file's own time may be anything
        taken = datetime.now().astimezone()
    named = {key: str(sent[key]) for key in _NAMED if key in sent}
    named["serial"] = marking(named.get("serial")) or ""
    what = " ".join(filter(None, named.values()))
    if entry.topic == "events":
        what = f"{sent.get('kind')} {what}".strip()
    columns = [f"{taken:%Y-%m-%d %H:%M:%S}", verdict["result"].upper(), what, _size(verdict)]
    reasons = verdict.get("reasons")
    if isinstance(reasons, list):
        columns.append("; ".join(str(r.get("text")) for r in reasons if isinstance(r, dict)))
    flags = verdict.get("gauge_flags")
    if isinstance(flags, list):
        columns += [f"CHECK GAUGE: {flag.get('text')}" for flag in flags if isinstance(flag, dict)]
    return one_line("  ".join(filter(None, columns)))


def _size(verdict: Mapping[str, Any]) -> str:
    size, lower, upper = (verdict.get(key) for key in ("pitch_diameter", "lower", "upper"))
    unit = str(verdict.get("thread_unit"))
    if not isinstance(size, int | float) or unit not in _DECIMALS:
        return ""
    text = f"pitch diameter {size:.{_DECIMALS[unit]}f} {unit}"
    if isinstance(lower, int | float) and isinstance(upper, int | float):
        text += f" ({lower:.{_DECIMALS[unit]}f} to {upper:.{_DECIMALS[unit]}f})"
    return text
