"""A stored reading as it was scored: what was sent, and what the gauge register supplied."""

import json

from standards.reading import Reading, parse_reading

FROM_REGISTER = "from_register"
"""The verdict's key for fields that took the place of the reading's own. Null removes one."""


def as_scored(sent: str, verdict: str) -> Reading:
    fields = json.loads(sent)
    if FROM_REGISTER in verdict:
        fields |= json.loads(verdict).get(FROM_REGISTER, {})
    return parse_reading(fields)
