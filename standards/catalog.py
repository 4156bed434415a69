"""The table of standards, and the way from a designation to its limits."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Unpack

from standards.conversion import converted
from standards.dryseal.designation import DRYSEAL
from standards.dryseal.drawing import as_written, merged, only_stage, spell_with_drawing
from standards.errors import InputError
from standards.exact import convert
from standards.gauges import DrawnTurns
from standards.inquiry import Options, amount, word
from standards.limits import Limits
from standards.metric.designation import METRIC
from standards.pipe.designation import PIPE
from standards.spelling import Spelling
from standards.terms import Side, Stage, Unit
from standards.thread import Conditions, Standard, Thread
from standards.unified.designation import UNIFIED
from standards.whitworth.designation import WHITWORTH
from standards.wording import either, refuse_unknown, shown

STANDARDS: tuple[Standard, ...] = (
    METRIC,
    WHITWORTH,
    DRYSEAL,
    PIPE,
    UNIFIED,
)
_COMMON_SERIES = {
    **dict.fromkeys(("UN", "UNC", "UNF"), UNIFIED),
    **dict.fromkeys(("BSW", "BSF"), WHITWORTH),
    "NPTF": DRYSEAL,
    "BSPP": PIPE,
}
_OPTION_OF = {
    **dict.fromkeys(("engagement_length", "coating_thickness", "stainless"), WHITWORTH),
    "l1_basic": DRYSEAL,
}
_BARE_SIZE = re.compile(r"[\d ./]+-\d+")
_CLASS_ON = re.compile(r"(?:(?<=[A-Z])-\d| \().*")


@dataclass(frozen=True)
class Designation:
    """A designation that has been read: every thread it may mean, and the stage it names."""

    text: str
    standard: Standard
    threads: tuple[Thread, ...]
    stage: Stage | None
    drawing: tuple[DrawnTurns, ...] = ()

    @property
    def default_stage(self) -> Stage | None:
        return self.stage or only_stage(self.drawing)

    def only_thread(self) -> Thread:
        """The one thread meant; InputError says what is still open if there are several."""
        if len(self.threads) == 1:
            return self.threads[0]
        sides = dict.fromkeys(thread.side for thread in self.threads)
        classes = dict.fromkeys(
            thread.thread_class for thread in self.threads if thread.thread_class
        )
        needs = [f"a side ({either(sides)})"] if len(sides) > 1 else []
        if len(self.threads) > len(sides):
            needs.append(f"a class ({either(classes)}), as in {self.threads[1].designation}")
        else:
            needs[0] += f": it is {either(thread.designation for thread in self.threads)}"
        raise InputError(f"thread {shown(self.text)} needs {' and '.join(needs)}")

    def every_class(self) -> tuple[Thread, ...]:
        """The one thread meant or, where the standard has no default class, all that may be."""
        return (self.only_thread(),) if self.standard.has_default_class else self.threads

    def limits(self, thread: Thread, conditions: Conditions) -> Limits:
        try:
            drawing = merged((*self.drawing, *conditions.drawing))
            return thread.limits(replace(conditions, drawing=drawing))
        except InputError as error:
            raise InputError(f"thread {shown(self.text)}: {error}") from None

    def without_limits(self, special: Limits) -> InputError:
        return InputError(
            f"thread {shown(self.text)}: {special.lacks}. As a special thread it needs "
            f"limits.pitch_diameter in the plan (unit: {special.unit})"
        )

    def limits_as_named(self, thread: Thread, conditions: Conditions) -> Limits:
        """The limits at the stage that the text names, which their designation then names too."""
        found = self.limits(thread, conditions)
        if found.lacks:
            raise self.without_limits(found)
        stage = f" {self.stage.replace('_', ' ')}" if self.stage else ""
        drawing = as_written(self.drawing, thread.side)
        return replace(found, designation=f"{found.designation}{stage}{drawing}")


@lru_cache(maxsize=4096)
def read_designation(text: str, side: Side | None = None) -> Designation:
    """Read a designation however it is typed. Any fault in the text is an InputError."""
    try:
        return _read(text, side)
    except InputError as error:
        raise InputError(f"thread {shown(text)}: {error}") from None


def _read(text: str, side: Side | None, series: str = "") -> Designation:
    spelling, drawing = spell_with_drawing(text)
    if side and spelling.side and side is not spelling.side:
        raise InputError(f"it is {spelling.side}, but the side given is {side}")
    side = side or spelling.side
    for standard in STANDARDS:
        if threads := standard.read(replace(spelling, body=spelling.body + series, side=side)):
            on_side = tuple(thread for thread in threads if side in (None, thread.side))
            if not on_side:
                first = threads[0]
                named = f"class {first.thread_class}" if first.thread_class else first.designation
                raise InputError(f"{named} is {first.side}, not {side}")
            if drawing and standard is not DRYSEAL:
                raise InputError("only Dryseal threads have L1, L2 and L3 gauge limits")
            return Designation(text, standard, on_side, spelling.stage, drawing)
    meant = _series_that_fit(spelling)
    # Only Unified threads go without their series on drawings.
    unified = list(meant.values()) == [UNIFIED] if meant else _BARE_SIZE.fullmatch(spelling.body)
    if unified and not series:
        return _read(text, side, " UN")
    if meant:
        raise InputError(f"the series is missing: write {either(meant)}")
    known = "; ".join(f"{standard.covers}, as in {standard.example}" for standard in STANDARDS)
    raise InputError(f"unknown thread. Known are {known}")


def _series_that_fit(spelling: Spelling) -> dict[str, Standard]:
    """The threads that have a bare size and tpi, such as 1/4-20."""
    found = {}
    for series, standard in _COMMON_SERIES.items():
        with suppress(InputError):
            if threads := standard.read(Spelling(f"{spelling.body} {series}", None, False, None)):
                found[_CLASS_ON.sub("", threads[0].designation)] = standard
    return found


def read_typed(designation: str, side: Side | str | None) -> Designation:
    """As `read_designation`, for arguments that come straight from a caller."""
    if not isinstance(designation, str):
        raise InputError(f"a designation must be text, not {shown(designation)}")
    return read_designation(designation, word("side", side, Side))


def read_inquiry(
    designation: str, side: Side | str | None, options: Options
) -> tuple[Designation, Conditions, Unit | None]:
    """What someone typed, as a designation, the conditions asked for and the unit to answer in."""
    refuse_unknown(options, sorted(Options.__optional_keys__), "option")
    read = read_typed(designation, side)
    unit = word("unit", options.get("unit"), Unit)
    if stage := word("stage", options.get("stage"), Stage):
        if read.stage not in (None, stage):
            raise InputError(f"stage is {stage}, but the thread says {read.stage}")
        read = replace(read, stage=stage)
    for name, standard in _OPTION_OF.items():
        if options.get(name) and read.standard is not standard:
            raise InputError(f"{name} applies only to {standard.covers}")

    def inches(name: str, typed: float | str | None) -> float | None:
        length = amount(name, typed)
        return float(convert(length, unit or Unit.IN, Unit.IN)) if length else None

    conditions = Conditions(
        read.default_stage,
        engagement_length=inches("engagement_length", options.get("engagement_length")),
        coating_thickness=inches("coating_thickness", options.get("coating_thickness")),
        stainless=bool(options.get("stainless")),
        l1_basic=amount("l1_basic", options.get("l1_basic")),
    )
    return read, conditions, unit


def limits(designation: str, side: Side | str | None = None, **options: Unpack[Options]) -> Limits:
    """The limits of one thread. Give `side` where the designation does not say it.

    >>> limits("M10x1.5-6g").pitch_diameter
    Range(min=8.862, max=8.994)
    >>> limits("1/4-20 UNC-2A", stage="after_coating", unit="mm").major.max
    6.35
    """
    read, conditions, unit = read_inquiry(designation, side, options)
    found = read.limits_as_named(read.only_thread(), conditions)
    return converted(found, unit or found.unit)
