"""Scoring one piece, in few words."""

from standards.plan import FeaturePlan
from standards.reading import parse_reading
from standards.scoring import score


def verdict(thread, *readings, **plan):
    """The verdict on the last of one piece's readings."""
    *earlier, last = map(parse_reading, readings)
    return score(last, FeaturePlan(thread=thread, **plan), earlier)


def outcome(thread, *readings, **plan):
    found = verdict(thread, *readings, **plan)
    return " ".join([found.result, *(reason.code for reason in found.reasons)])
