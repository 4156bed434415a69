"""Attribute agreement: how alike, and how rightly, appraisers decide with a GO/NOT GO gauge."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.special import betaincinv

from spc.arrays import Column, Flags, Floats, Result, as_floats, require_length
from spc.errors import DataError
from spc.msa.layout import Layout, lay_out
from spc.msa.verdict import UNJUDGED, Rating, Verdict, beside, conclude, worst

# Percentages: the bound of acceptable, then of marginal.
EFFECTIVENESS, MISSES, FALSE_ALARMS = (90, 80), (2, 5), (5, 10)
GOOD_KAPPA = 0.75
_FEWEST_PARTS, _FEWEST_OF_A_KIND = 20, 3


@dataclass(frozen=True)
class Share:
    """Parts out of all, with the exact (Clopper–Pearson) 95% interval in percent."""

    matched: int
    percent: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Appraiser:
    """`within` and `effectiveness` count parts on which every trial agreed, or was right.

    The two rates are percentages of the decisions on bad parts and on good parts.
    """

    within: Share | None
    effectiveness: Share | None = None
    kappa: float | None = None
    miss_rate: float | None = None
    false_alarm_rate: float | None = None


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    kappa: float | None


@dataclass(frozen=True, eq=False)
class Agreement(Result):
    appraisers: dict[str, Appraiser]
    pairs: tuple[Pair, ...]
    all_agree: Share
    effectiveness: Share | None
    """Parts on which every decision of every appraiser was right."""
    parts: int
    bad_parts: int | None
    trials: int
    disputed: tuple[str, ...]
    """The parts with a wrong decision; without a reference, with differing ones."""
    verdict: Verdict = UNJUDGED


def attribute_agreement(
    decisions: Column,
    parts: Column,
    appraisers: Column,
    trials: Column | None = None,
    *,
    references: Column | None = None,
) -> Agreement:
    """1 or True accepts, 0 or False rejects. `references` has the right decision for each row.

    >>> study = attribute_agreement([1, 1, 0, 1], [1, 2, 3, 4], ["A"] * 4, references=[1, 1, 0, 0])
    >>> study.appraisers["A"].kappa, study.appraisers["A"].miss_rate
    (0.5, 50.0)
    """
    column = _decisions(decisions, "decisions")
    layout = lay_out(~np.isnan(column), parts, appraisers, trials)
    accepted = column[layout.rows] == 1
    good = None if references is None else _truth(references, len(column), layout)
    against = accepted[:, :1, :1] if good is None else good[:, None, None]
    undisputed = _whole(accepted == against)
    by_name = {name: accepted[:, at] for at, name in enumerate(layout.appraisers)}
    study = Agreement(
        appraisers={name: _appraiser(own, good) for name, own in by_name.items()},
        pairs=tuple(
            Pair(a, b, _kappa(by_name[a], by_name[b])) for a, b in combinations(by_name, 2)
        ),
        all_agree=_share(_whole(accepted == accepted[:, :1, :1])),
        effectiveness=None if good is None else _share(undisputed),
        parts=len(layout.parts),
        bad_parts=None if good is None else int((~good).sum()),
        trials=accepted.shape[2],
        disputed=tuple(layout.parts[at] for at in np.flatnonzero(~undisputed)),
    )
    return replace(study, verdict=conclude(*_finding(study), _doubts(study), _notes(study)))


def _decisions(column: Column, name: str) -> Floats:
    values = as_floats(column, name)
    if (odd := ~(np.isnan(values) | np.isin(values, (0, 1)))).any():
        raise DataError(f"{name} must be 1 (accept) or 0 (reject), not {values[odd][0]:g}")
    return values


def _truth(references: Column, count: int, layout: Layout) -> Flags:
    """It is enough that one of a part's rows has it."""
    column = _decisions(references, "references")
    require_length(len(column), count, "references")
    good, bad = (~_whole(column[layout.rows] != decision) for decision in (1, 0))
    for fault, found in (("no", ~good & ~bad), ("more than one", good & bad)):
        if found.any():
            named = ", ".join(layout.parts[at] for at in np.flatnonzero(found)[:30])
            raise DataError(f"there is {fault} reference decision for part {named}")
    return good


def _whole(matches: Flags) -> Flags:
    """For each part, whether all of its decisions match."""
    return np.asarray(matches.reshape(len(matches), -1).all(axis=1))


def _share(matches: Flags) -> Share:
    hits, count = int(matches.sum()), len(matches)
    low = betaincinv(hits, count - hits + 1, 0.025) if hits else 0
    high = betaincinv(hits + 1, count - hits, 0.975) if hits < count else 1
    return Share(hits, 100 * hits / count, (100 * float(low), 100 * float(high)))


def _kappa(first: Flags, second: Flags) -> float | None:
    """Cohen's, trial by trial. None where both always give the same one answer."""
    a, b = float(first.mean()), float(second.mean())
    chance = a * b + (1 - a) * (1 - b)
    return (float((first == second).mean()) - chance) / (1 - chance) if chance < 1 else None


def _rate(wrong: Flags) -> float | None:
    return 100 * int(wrong.sum()) / wrong.size if wrong.size else None


def _appraiser(accepted: Flags, good: Flags | None) -> Appraiser:
    within = _share(_whole(accepted == accepted[:, :1])) if accepted.shape[1] > 1 else None
    if good is None:
        return Appraiser(within)
    truth = np.broadcast_to(good[:, None], accepted.shape)
    effectiveness = _share(_whole(accepted == truth))
    misses, false_alarms = _rate(accepted[~good]), _rate(~accepted[good])
    return Appraiser(within, effectiveness, _kappa(accepted, truth), misses, false_alarms)


def _faults(name: str, one: Appraiser) -> Iterator[tuple[Rating, str]]:
    right = one.effectiveness.percent if one.effectiveness else None
    for value, (fine, fair), sign, words in (
        (one.miss_rate, MISSES, 1, "accepts bad parts {}% of the time (limit {}%)"),
        (
            one.false_alarm_rate,
            FALSE_ALARMS,
            1,
            "rejects good parts {}% of the time (limit {}%)",
        ),
        (right, EFFECTIVENESS, -1, "is always right on only {}% of the parts (goal {}%)"),
    ):
        if value is not None and sign * value > sign * fine:
            rating = Rating.UNACCEPTABLE if sign * value > sign * fair else Rating.MARGINAL
            yield rating, f"Appraiser {name} {words.format(beside(value, 1, fine, fair), fine)}."


def _finding(study: Agreement) -> tuple[Rating, str]:
    faults = [fault for name, one in study.appraisers.items() for fault in _faults(name, one)]
    faults += [
        (Rating.MARGINAL, f"{pair.first} and {pair.second} agree poorly (kappa {pair.kappa:.2f}).")
        for pair in study.pairs
        if pair.kappa is not None and pair.kappa < GOOD_KAPPA
    ]
    if not faults:
        return Rating.ACCEPTABLE, "Every appraiser tells good parts from bad ones reliably."
    rating = worst(rating for rating, _ in faults)
    return rating, " ".join([text for its, text in faults if its is rating][:6])


def _doubts(study: Agreement) -> Iterator[str]:
    if study.bad_parts is None:
        yield "Without reference decisions, the study shows who agrees but not who is right."
    else:
        for count, kind in ((study.bad_parts, "bad"), (study.parts - study.bad_parts, "good")):
            if count < _FEWEST_OF_A_KIND:
                yield f"The study needs at least {_FEWEST_OF_A_KIND} {kind} parts, and has {count}."
    if study.parts < _FEWEST_PARTS:
        yield f"It takes at least {_FEWEST_PARTS} parts to pass a gauge, not {study.parts}."
    if len(study.appraisers) < 2:
        yield "With one appraiser, agreement between appraisers is unknown."
    if study.trials < 2:
        yield "With one trial, it is unknown whether appraisers repeat their own decisions."


def _notes(study: Agreement) -> Iterator[str]:
    if study.disputed:
        more = ", …" * (len(study.disputed) > 30)
        yield f"Parts with a wrong or disputed decision: {', '.join(study.disputed[:30])}{more}."
