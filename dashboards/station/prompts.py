"""What a step asks of the inspector, with its limits as the instrument shows them. No I/O."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from standards.errors import InputError
from standards.exact import exact
from standards.gauges import FLAT_OF, TAPER_GAUGE, TAPER_LIMITS, LimitGauges, TurnGauges
from standards.limits import Range
from standards.reading import Reading, parse_reading
from standards.scoring.examination import examine
from standards.specification import GO_AND_NOGO, Specification
from standards.steps import Step
from standards.terms import Acceptance, Check, Element, Kind, Side
from standards.wires.reverse import over_wires_limits
from standards.wording import plain, turns

_QUARTER = Decimal("0.25")
_REACH = 32  # quarter turns each way from basic
_SIX_STEPS = (
    ("MN", "MN and MNt", "small part"),
    ("B", "B and Bt", "basic part"),
    ("MX", "MX and MXt", "large part"),
    ("none", "No pair", "outside all three"),
)
_FORM_ERRORS = (("flank_1", "First flank error", "°"), ("flank_2", "Second flank error", "°"))


@dataclass(frozen=True)
class Option:
    value: str
    words: str
    more: str
    good: bool | None = None


@dataclass(frozen=True)
class Question:
    """A number if it has no options. With `start`, the options are a stepper's positions."""

    field: str
    label: str
    unit: str = ""
    options: tuple[Option, ...] = ()
    start: int | None = None


@dataclass(frozen=True)
class Prompt:
    title: str
    means: str
    limits: str
    questions: tuple[Question, ...]


def prompt(
    step: Step, spec: Specification, checks: Collection[Check], earlier: Sequence[Reading] = ()
) -> Prompt:
    """For those `checks` of the step that are still open on a piece with these readings."""
    gauges = spec.limits.gauges
    if step.kind in (Kind.WIRES, Kind.DIAMETER):
        return _length(step, spec)
    if isinstance(gauges, LimitGauges):
        return _go_nogo(step, spec, gauges, checks)
    if (check := step.checks[0]) in gauges.checks[: 2 if gauges.second else 1]:
        return _turns(check, spec, gauges, earlier)
    return _pipe_form(check, spec, gauges)


def _length(step: Step, spec: Specification) -> Prompt:
    limits, plan, unit = spec.limits, spec.plan, str(spec.limits.unit)
    band = spec.bands[step.element or Element.PITCH]
    guarded = plan.acceptance is Acceptance.GUARD_BAND
    guard = exact(plan.uncertainty) if guarded and plan.uncertainty else Decimal(0)
    least, most = band.least and band.least + guard, band.most and band.most - guard
    if step.wire:
        narrowed = replace(limits, pitch_diameter=Range.of(least, most))
        over = over_wires_limits(narrowed, exact(step.wire), spec.wire_setup)
        least, most = over.least, over.most
        title, means = "Measure over wires", f"{plain(over.wire)} {unit} wires"
        questions = [Question("over_wires", "Over wires", unit)]
    else:
        title, means = f"Measure the {band.name}", ""
        questions = [Question("value", band.name.capitalize(), unit)]
    if Check.VIRTUAL_SIZE in step.checks:
        questions.append(Question("pitch_error", "Pitch error", unit))
        questions += [Question(*error) for error in _FORM_ERRORS]
    if guard:
        means = " · ".join(filter(None, (means, f"guard band of {plain(guard)} {unit} taken off")))
    return Prompt(title, means, str(replace(band, least=least, most=most)), tuple(questions))


def _go_nogo(
    step: Step, spec: Specification, gauges: LimitGauges, checks: Collection[Check]
) -> Prompt:
    element = step.element or Element.PITCH
    screw = element is Element.PITCH
    gauge = TAPER_GAUGE[spec.limits.side] if screw else "plain gauge"
    own = spec.plan.nogo_turns
    allowed = (gauges.nogo_turns if own is None else exact(own)) if screw else Decimal(0)
    within = f"within {turns(allowed)}" if allowed else "at the start"
    beyond = f"more than {turns(allowed)}" if allowed else "it does not stop"
    way = "on" if spec.limits.side is Side.EXTERNAL else "in"
    go = (
        Option("true", f"GO goes {way}", "the whole length", True),
        Option("false", "GO stops", "before the end", False),
    )
    nogo = (
        Option("false", "NOT GO stops", within, True),
        Option("true", f"NOT GO goes {way}", beyond, False),
    )
    both = (
        Question("go_enters", f"What does the GO {gauge} do?", options=go),
        Question("nogo_enters", f"What does the NOT GO {gauge} do?", options=nogo),
    )
    asked = (q for check, q in zip(GO_AND_NOGO[element], both, strict=True) if check in checks)
    title = f"Try the thread {gauge}s" if screw else f"Try the plain gauges, {element} diameter"
    return Prompt(title, "", "", tuple(asked))


def _turns(
    check: Check, spec: Specification, gauges: TurnGauges, earlier: Sequence[Reading]
) -> Prompt:
    """Scoring is asked about each position, so the limits shown are the limits applied."""
    plan = spec.plan
    counted = bool(plan.l1_basic or gauges.drawn_l1 or gauges.drawn_second)
    field, basic = check.value, Decimal(0)
    if counted:
        field = f"{check}_engaged"
        basic = exact(plan.l1_basic) if plan.l1_basic else gauges.assumed_count
        basic += 0 if check is Check.L1 else gauges.second_further
    middle = round(basic / _QUARTER)
    first = max(middle - _REACH, 0) if counted else -_REACH
    options = []
    for quarters in range(first, middle + _REACH + 1):
        value = quarters * _QUARTER
        past = value - basic
        large = (past > 0) == (gauges.side is Side.INTERNAL)
        size = f"part is {'large' if large else 'small'}" if past else "part is basic size"
        words = f"{turns(value)} {'past' if value > 0 else 'short'}" if value else "At basic"
        if counted:
            words = f"{turns(value)} engaged"
        good = _passes(parse_reading({field: float(value)}), check, spec, earlier)
        options.append(Option(plain(value), words, size, good))
    passing = [option.words for option in options if option.good]
    ends = dict.fromkeys(passing[:1] + passing[-1:])
    gauge = f"{check.name} {TAPER_GAUGE[gauges.side]}"
    label = "Count the turns of engagement" if counted else "Where does it stop, from basic?"
    question = Question(field, label, options=tuple(options), start=middle - first)
    means = "hand tight" if check is Check.L1 else "hand tight · the limits follow this piece's L1"
    limits = " to ".join(ends).replace(" engaged to", " to").replace("At basic", "basic")
    return Prompt(f"Screw on the {gauge}", means, limits, (question,))


def _passes(
    reading: Reading, check: Check, spec: Specification, earlier: Sequence[Reading]
) -> bool:
    try:
        return examine(reading, spec, (*earlier, reading)).checks[check] is None
    except InputError:
        return False


def _pipe_form(check: Check, spec: Specification, gauges: TurnGauges) -> Prompt:
    if check is Check.TAPER:
        limits = " to ".join(map(plain, TAPER_LIMITS))
        return Prompt(
            "Measure the taper", "diameter per length", limits, (Question(check, "Taper"),)
        )
    if check in FLAT_OF and gauges.six_step:
        options = tuple(Option(*pair) for pair in _SIX_STEPS)
        question = Question(check, "Between which steps does the face lie?", options=options)
        return Prompt(f"Try the 6-step {check} gauge", "", "", (question,))
    flat, unit = FLAT_OF.get(check, check), str(spec.limits.unit)
    name, limits = flat.replace("_", " "), " to ".join(map(str, gauges.flats[flat]))
    question = Question(flat, name.capitalize(), unit)
    return Prompt(f"Measure the {name}", "", f"{limits} {unit}", (question,))
