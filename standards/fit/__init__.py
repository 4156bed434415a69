"""Whether an external and an internal thread go together."""

from dataclasses import replace

from standards.dryseal.assembly import assembly
from standards.dryseal.thread import DrysealThread
from standards.fit.answer import Fit
from standards.fit.clearance import parallel_fit
from standards.fit.form import differences, look_alike
from standards.fit.member import read_member
from standards.terms import Side
from standards.verdict import Reason

__all__ = ["Fit", "fit"]


def fit(external: str, internal: str) -> Fit:
    """Say whether two threads mate, and how. That they do not is an answer, not an error.

    >>> fit("M10-6g", "M10-6H").clearance
    Range(min=0.032, max=0.344)
    """
    bolt, nut = read_member(external, Side.EXTERNAL), read_member(internal, Side.INTERNAL)
    answer = Fit(bolt.name, nut.name, bolt.limits.unit)
    if reasons := tuple(differences(bolt, nut)):
        return replace(answer, reasons=reasons, warnings=look_alike(bolt, nut))
    if not (isinstance(bolt.thread, DrysealThread) and isinstance(nut.thread, DrysealThread)):
        return parallel_fit(answer, bolt, nut)
    joint = assembly(bolt.thread, nut.thread)
    return replace(
        answer,
        engagement=joint.engagement,
        reasons=(Reason("series", joint.objection, joint.clause),) if joint.objection else (),
        warnings=(*bolt.cautions, *nut.cautions),
        notes=(joint.note,) if joint.note else (),
        clause=joint.clause,
    )
