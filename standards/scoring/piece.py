"""Checks that were sent apart and belong to one piece."""

from collections.abc import Iterable, Iterator, Sequence

from standards.errors import InputError
from standards.gauges import FLAT_OF, LimitGauges
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.scoring.examination import examine, specification_for
from standards.scoring.findings import Findings
from standards.specification import CREST, GO_AND_NOGO, MEASURED, PLAN_CLAUSE, Specification
from standards.terms import Check, Result
from standards.verdict import Reason

PIECE_DEPTH = 50
"""How many of a piece's readings are looked back on: far more than one round of gauging."""

_CHECK_NAMES = {
    Check.GO: "the GO gauge",
    Check.NOGO: "the NOT GO gauge",
    Check.L1: "the L1 gauge",
    Check.L2: "the L2 ring",
    Check.L3: "the L3 plug",
    Check.CREST: "the crest, by 6-step gauge or measured flat",
    Check.CREST_FLAT: "the measured crest flat",
    Check.ROOT: "the root, by 6-step gauge or measured flat",
    Check.ROOT_FLAT: "the measured root flat",
    Check.TAPER: "the measured taper",
    Check.PITCH_DIAMETER: "a measured pitch diameter",
    Check.VIRTUAL_SIZE: "a pitch diameter with its pitch_error and flank_errors",
    Check.MAJOR: "the major diameter",
    Check.MAJOR_GO: "the plain GO gauge on the major diameter",
    Check.MAJOR_NOGO: "the plain NOT GO gauge on the major diameter",
    Check.MINOR: "the minor diameter",
    Check.MINOR_GO: "the plain GO gauge on the minor diameter",
    Check.MINOR_NOGO: "the plain NOT GO gauge on the minor diameter",
}


def rounds(
    readings: Iterable[Reading], plan: FeaturePlan
) -> Iterator[tuple[Specification, list[Findings]]]:
    """A piece's findings, round by round. A repeated check or another stage starts a new round.

    Readings that cannot be scored belong to no round.
    """
    current: list[Reading] = []
    done: set[Check] = set()
    spec = None
    for reading in readings:
        try:
            own = specification_for(reading, plan)
            checks = examine(reading, own, (reading,)).checks
        except InputError:
            continue
        if spec and (own.stage is not spec.stage or not done.isdisjoint(checks)):
            yield spec, [examine(member, spec, current) for member in current]
            current, done = [], set()
        spec = own
        current.append(reading)
        done.update(checks)
    if spec:
        yield spec, [examine(member, spec, current) for member in current]


def judge(findings: Sequence[Findings], spec: Specification) -> tuple[Result, tuple[Reason, ...]]:
    """The result of one round: what failed, or failing that, what is still missing."""
    if faults := [fault for found in findings for fault in found.checks.values() if fault]:
        return Result.FAIL, tuple(faults)
    wanted = dict.fromkeys(spec.plan.checks, PLAN_CLAUSE) if spec.plan.checks else {}
    doubts: tuple[Reason, ...] = ()
    for found in findings:
        doubts += found.doubts
        for check in found.needs if spec.plan.checks else found.demands:
            wanted.setdefault(check, spec.limits.gauges.clause)
    if wanted:
        done = _done(findings, spec)
        doubts += tuple(
            Reason("missing_check", f"still to check: {_CHECK_NAMES[check]}", clause)
            for check, clause in wanted.items()
            if check not in done
        )
    return (Result.INCOMPLETE, tuple(dict.fromkeys(doubts))) if doubts else (Result.PASS, ())


def _done(findings: Sequence[Findings], spec: Specification) -> set[Check]:
    """The checks made. Plain gauges on the crest stand for a measurement of it."""
    done = {check for found in findings for check in found.checks}
    done |= {place for place, flat in FLAT_OF.items() if flat in done}
    if isinstance(gauges := spec.limits.gauges, LimitGauges):
        crest = CREST[spec.limits.side]
        go, nogo = GO_AND_NOGO[crest]
        if nogo in done and (go in done or gauges.plain_go_optional):
            done.add(MEASURED[crest])
    return done


def disposition(readings: Iterable[Reading], plan: FeaturePlan) -> Result:
    """The result for one piece, from its readings, oldest first.

    A failed check stands until that same check is made again. Otherwise the latest round decides.
    """
    readings = list(readings)
    result = Result.REJECTED if readings else Result.INCOMPLETE
    latest: dict[Check, Reason | None] = {}
    for spec, findings in rounds(readings, plan):
        result, _ = judge(findings, spec)
        for found in findings:
            latest |= found.checks
            latest |= {place: None for place, flat in FLAT_OF.items() if flat in found.checks}
    if any(latest.values()):
        return Result.FAIL
    flanks_gauged = not latest.keys().isdisjoint((Check.GO, Check.L1, Check.PITCH_DIAMETER))
    if result is Result.PASS and not flanks_gauged and not plan.checks:
        return Result.INCOMPLETE
    return result
