"""The verdict that the screen shows, with the piece's place in the tolerance and the last parts."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from dashboards.figures.sparkline import Sparkline, sparkline
from dashboards.station.bench import Bench
from dashboards.station.pieces import Piece, Taken
from db.feature_states import SPARKLINE
from standards.exact import convert, exact
from standards.reading import Reading
from standards.specification import specification
from standards.terms import Kind, Result, Unit
from standards.wording import plain, turns

_FIELD = re.compile(rf"\b(?:{'|'.join(name for name in Reading.model_fields if '_' in name)})\b")
_SHOP_WORDS = {"go": "GO", "nogo": "NOT GO", "l1": "L1", "l2": "L2", "l3": "L3"}
_TONES = {Result.PASS: "good", Result.FAIL: "bad", None: "plain"}


class Size(NamedTuple):
    value: float
    lower: float | None
    upper: float | None

    @property
    def share(self) -> float | None:
        """0 on the lower limit and 1 on the upper."""
        if self.lower is None or self.upper is None or self.lower == self.upper:
            return None
        return (self.value - self.lower) / (self.upper - self.lower)


@dataclass(frozen=True)
class Panel:
    word: str
    tone: str
    about: str
    lines: tuple[str, ...] = ()
    time: datetime | None = None
    seq: int = 0
    gauge_flags: tuple[str, ...] = ()
    finished: bool = False  # it is not about the piece that the step asks for
    marginal: bool = False
    reactions: tuple[str, ...] = ()
    measured: Taken | None = None


@dataclass(frozen=True)
class Trend:
    """Diameters where there are any, and otherwise whether each piece failed."""

    name: str
    decimals: int
    line: Sparkline | None
    failed: list[bool]


def panel(bench: Bench) -> Panel:
    newest, piece = bench.newest, bench.latest
    if reject := bench.reject:
        lines = (refusal(reject.reason), "It is in quarantine and does not count. Gauge again.")
        return Panel("REJECTED", "warn", "Last reading", lines, reject.received, reject.seq)
    if newest and newest.part != bench.job.part:
        other = f"{newest.result.upper()} on part {newest.part}, which is not this job's."
        return Panel("OTHER PART", "warn", "Last reading", (other,), newest.time, newest.seq)
    if newest and newest.void and not bench.in_hand.failed:
        return Panel("UNDONE", "plain", "Last reading", ("It no longer counts. Gauge again.",))
    if not piece or (bench.serial and not bench.in_hand.taken):
        return Panel("READY", "plain", "New piece", ("Gauge the piece. Its verdict shows here.",))
    return _of_piece(bench, piece)


def _of_piece(bench: Bench, piece: Piece) -> Panel:
    plans = {name: stored.plan for name, stored in bench.plans.items()}
    last, left = piece.taken[-1], len(piece.open_steps(bench.job.steps))
    result = piece.result(plans) if piece.failed or not left else None
    blamed = [each for each in piece.taken if each.verdict["result"] == result != Result.PASS]
    if result is Result.INCOMPLETE:
        blamed = list({each.reading.feature: each for each in blamed}.values())
    lines = [
        f"{each.reading.feature}: " * (len(plans) > 1) + spoken(reason["text"])
        for each in blamed
        for reason in each.verdict["reasons"]
    ]
    if result is None:
        lines = [f"No verdict yet: {left} step{'s' * (left > 1)} to go."]
    notes = [note for each in piece.taken for note in each.verdict["notes"]]
    lines += [note for note in notes if note.startswith("marginal") and not piece.failed]
    flags = (flag for each in piece.taken for flag in each.verdict.get("gauge_flags", ()))
    unfit = tuple(dict.fromkeys(flag["text"] for flag in flags))
    reactions = (plans[each.reading.feature].reaction for each in blamed if each.failed)
    sized = [each for each in (*reversed(blamed), *reversed(piece.taken)) if size(each)]
    marginal = any(each.verdict.get("marginal") for each in piece.taken)
    return Panel(
        result.upper() if result else "GAUGING",
        "warn" if (marginal or unfit) and result is Result.PASS else _TONES.get(result, "warn"),
        " ".join(filter(None, ("This piece" if left else "Finished piece", piece.marked))),
        tuple(dict.fromkeys(lines)),
        last.time,
        last.seq,
        gauge_flags=unfit,
        finished=not left,
        marginal=marginal,
        reactions=tuple(dict.fromkeys(filter(None, reactions))),
        measured=next(iter(sized), None),
    )


def spoken(reason: str) -> str:
    """Scoring names a message's fields, which the inspector knows by other words."""

    def label(field: re.Match[str]) -> str:
        return " ".join(_SHOP_WORDS.get(word, word) for word in field[0].split("_"))

    return _FIELD.sub(label, reason)


def refusal(reason: str) -> str:
    """Why a reading cannot be scored, as a sentence begins."""
    text = spoken(reason)
    return text[:1].upper() + text[1:]


def size(taken: Taken) -> Size | None:
    """The diameter that the reading gave, in the thread's unit, with the limits used."""
    reading, verdict = taken.reading, taken.verdict
    value = verdict["pitch_diameter"]
    if value is None and reading.value is not None:
        unit = Unit(verdict["thread_unit"])
        value = float(convert(exact(reading.value), reading.unit or unit, unit))
    return None if value is None else Size(value, verdict["lower"], verdict["upper"])


def trend(bench: Bench, like: Taken | None) -> Trend | None:
    """The station's last pieces, by the same check as the reading `like`."""
    pieces = bench.pieces[-SPARKLINE:]
    if not pieces:
        return None
    taken = [each for piece in pieces for each in piece.taken]
    like = like or next((each for each in reversed(taken) if size(each)), None)
    if not (like and (last := size(like))):
        done = [each for each in pieces if each.failed or not each.open_steps(bench.job.steps)]
        return Trend("", 0, None, [piece.failed for piece in done])
    same = (like.reading.feature, like.reading.element)
    sizes = [size(each) for each in taken if (each.reading.feature, each.reading.element) == same]
    values = tuple(each.value for each in sizes if each)
    line = sparkline(values[-SPARKLINE:], last.lower, last.upper)
    decimals = specification(bench.plans[like.reading.feature].plan).limits.decimals
    return Trend(f"{like.reading.element} diameter", decimals, line, [])


def entered(reading: Reading) -> str:
    """What was gauged, in a few words."""
    said = []
    for gauge, enters in (("GO", reading.go_enters), ("NOT GO", reading.nogo_enters)):
        if enters is not None:
            said.append(f"{gauge} {'goes' if enters else 'stops'}")
    if reading.nogo_turns is not None:
        said.append(f"NOT GO enters {turns(exact(reading.nogo_turns))}")
    for gauge in ("l1", "l2", "l3"):
        if (past := getattr(reading, gauge)) is not None:
            way = f"{turns(exact(past))} {'past' if past > 0 else 'short'}" if past else "at basic"
            said.append(f"{gauge.upper()} {way}")
        if (count := getattr(reading, f"{gauge}_engaged")) is not None:
            said.append(f"{gauge.upper()} {turns(exact(count))} engaged")
    for name in ("over_wires", "value", "crest", "root", "crest_flat", "root_flat", "taper"):
        if (value := getattr(reading, name)) is not None:
            label = f"{reading.element} diameter" if reading.kind is Kind.DIAMETER else name
            figure = plain(exact(value), 3) if isinstance(value, float) else value
            said.append(f"{label.replace('_', ' ')} {figure}")
    return ", ".join(said)
