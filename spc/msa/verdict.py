"""What a study concludes. A study that could not have shown a fault never passes a gauge."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Rating(StrEnum):
    """From best to worst."""

    ACCEPTABLE = "acceptable"
    MARGINAL = "marginal"
    INCONCLUSIVE = "inconclusive"
    UNACCEPTABLE = "unacceptable"


@dataclass(frozen=True)
class Verdict:
    rating: Rating
    text: str
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.rating.capitalize()}. {self.text}"


UNJUDGED = Verdict(Rating.INCONCLUSIVE, "The figures have not been judged.")


def worst(ratings: Iterable[Rating]) -> Rating:
    return max(ratings, key=list(Rating).index)


def conclude(
    rating: Rating, finding: str, doubts: Iterable[str], notes: Iterable[str] = ()
) -> Verdict:
    """`doubts` say why a good result cannot be trusted. A bad result stands despite them."""
    doubts = tuple(doubts)
    if rating is Rating.UNACCEPTABLE or not doubts:
        return Verdict(rating, finding, (*doubts, *notes))
    return Verdict(Rating.INCONCLUSIVE, " ".join(doubts), tuple(notes))


def beside(value: float, places: int, *bounds: float) -> str:
    """With enough decimals that rounding does not put the figure on a bound.

    >>> beside(1.3296, 2, 1.33), beside(27.86, 1, 10, 30)
    ('1.3296', '27.9')
    """
    while places < 6 and value not in bounds and round(value, places) in bounds:
        places += 1
    return f"{value:.{places}f}"
