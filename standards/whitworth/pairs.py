"""The classes that BS 84:2007 recommends for use together."""

from standards.wording import either

# The internal class for each external one.
RECOMMENDED_PAIRS = {"close": "medium", "medium": "normal", "free": "normal"}


def pairing_advice(external_class: str, internal_class: str) -> str | None:
    """What to tell someone who pairs these classes; None if the pair is a recommended one.

    >>> pairing_advice("free", "normal") is None
    True
    """
    if RECOMMENDED_PAIRS[external_class] == internal_class:
        return None
    pairs = either((f"{bolt} with {nut}" for bolt, nut in RECOMMENDED_PAIRS.items()), "and")
    return (
        f"{external_class} with {internal_class} is not a recommended pair: "
        f"BS 84 recommends {pairs}, external first"
    )
