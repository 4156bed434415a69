"""GO and NOT GO gauges: screw gauges on the flanks, plain ones on the crests."""

from collections.abc import Sequence

from standards.errors import InputError
from standards.exact import exact
from standards.gauges import LimitGauges
from standards.reading import Reading
from standards.scoring.findings import Findings
from standards.specification import CREST, GO_AND_NOGO, PLAN_CLAUSE, Specification
from standards.terms import Element, Side
from standards.verdict import Reason
from standards.wording import turns

# The gauge, then what it means when GO stops and when NOT GO enters.
_MEANING = {
    Side.EXTERNAL: ("ring", "oversize", "undersize"),
    Side.INTERNAL: ("plug", "undersize", "oversize"),
}
_BOTH_FAIL = "GO stops while NOT GO enters: look for taper, a bell mouth or the wrong gauge"


def examine(reading: Reading, spec: Specification, piece: Sequence[Reading]) -> Findings:
    gauges, element = _gauges(reading, spec), reading.element
    gauge, go_code, nogo_code = _MEANING[spec.limits.side]
    go, nogo = GO_AND_NOGO[element]
    screw = element is Element.PITCH
    plain = "" if screw else "plain "
    found = Findings(band=spec.bands.get(element))
    plain_demands = (nogo,) if gauges.plain_go_optional else (go, nogo)
    found.demands = gauges.checks if screw else plain_demands

    if reading.go_enters:
        found.checks[go] = None
    elif reading.go_enters is not None:
        cause = ", or a pitch or form error" if screw else ""
        text = f"{plain}GO {gauge} stops: {element} diameter {go_code}{cause}"
        found.checks[go] = Reason(go_code, text, gauges.clause)

    if entry := _nogo_entry(reading, spec, gauges):
        how, clause = entry
        text = f"{plain}NOT GO {gauge} {how}: {element} diameter {nogo_code}"
        found.checks[nogo] = Reason(nogo_code, text, clause)
        if any(other.go_enters is False and other.element is element for other in piece):
            found.notes = (_BOTH_FAIL,)
    elif reading.nogo_enters is not None or reading.nogo_turns is not None:
        found.checks[nogo] = None
    return found


def _gauges(reading: Reading, spec: Specification) -> LimitGauges:
    limits = spec.limits
    if not isinstance(limits.gauges, LimitGauges):
        raise InputError(f"{limits.designation} is gauged in turns (l1), not with GO and NOT GO")
    if reading.element is not Element.PITCH:
        if reading.element is not CREST[limits.side]:
            raise InputError(
                f"plain gauges check the crests, which on an {limits.side} thread are the "
                f"{CREST[limits.side]} diameter, not the {reading.element}"
            )
        if reading.nogo_turns is not None:
            raise InputError("a plain gauge has no turns: give nogo_enters")
    return limits.gauges


def _nogo_entry(
    reading: Reading, spec: Specification, gauges: LimitGauges
) -> tuple[str, str] | None:
    """How NOT GO went too far, and whose rule that breaks; None if it did not."""
    if reading.nogo_turns is None:
        return ("enters", gauges.clause) if reading.nogo_enters else None
    allowed, clause = gauges.nogo_turns, gauges.clause
    if spec.plan.nogo_turns is not None:
        allowed, clause = exact(spec.plan.nogo_turns), PLAN_CLAUSE
    entered = exact(reading.nogo_turns)
    too_far = entered > allowed
    if reading.nogo_enters not in (None, too_far):
        raise InputError(
            f"nogo_enters and nogo_turns disagree, as NOT GO may enter {turns(allowed)}: give one"
        )
    return (f"enters {turns(entered)}, more than {turns(allowed)}", clause) if too_far else None
