"""Which of a job's steps a frame can serve."""

from collections.abc import Mapping

from daq.collector.form import Form
from daq.collector.station import Instrument
from daq.drivers.protocol import Frame
from daq.job import Job
from standards.errors import InputError
from standards.gauges import FLAT_OF
from standards.reading import parse_reading
from standards.specification import GO_AND_NOGO, MEASURED
from standards.steps import Step
from standards.terms import Check, Element, Kind
from standards.wording import shown


def step_forms(job: Job | None) -> list[Form]:
    if not job:
        return []
    forms = []
    for step in job.steps:
        try:
            forms.append(Form.checked({"part": job.part, **step.fixed_fields()}))
        except InputError as error:
            raise InputError(f"step {shown(step.name)}: {error}") from None
    return forms


def served(
    step: Step, form: Form, instrument: Instrument, frame: Frame
) -> dict[str, object] | None:
    """The step's reading, if it is one of the instrument's and the frame is what it asks for."""
    names = {step.name, step.name.rpartition("/")[2], step.feature, step.kind}
    if instrument.steps and names.isdisjoint(instrument.steps):
        return None
    own = {"feature": step.feature, "step": step.name, "element": step.element or Element.PITCH}
    if any(frame.fields.get(name, value) != value for name, value in own.items()):
        return None
    try:
        fields = form.fill(frame)
    except InputError:
        return None
    asked = {(step.feature, check) for check in step.checks}
    return None if asked and asked.isdisjoint(checks_made(fields)) else fields


def checks_made(fields: Mapping[str, object]) -> frozenset[tuple[str, str]]:
    """Each with its feature."""
    reading = parse_reading(fields)
    given = {name.removesuffix("_engaged") for name in reading.model_fields_set}
    if reading.kind is Kind.TURNS:
        checks = {check for check in Check if check in given or FLAT_OF.get(check) in given}
    elif reading.kind is Kind.GO_NOGO:
        go, nogo = GO_AND_NOGO[reading.element]
        tried = {"go_enters": go, "nogo_enters": nogo, "nogo_turns": nogo}
        checks = {check for name, check in tried.items() if name in given}
    elif reading.element is Element.PITCH:
        checks = {Check.PITCH_DIAMETER, Check.VIRTUAL_SIZE}  # scoring says if errors are missing
    else:
        checks = {MEASURED[reading.element]}
    return frozenset((reading.feature, check.value) for check in checks)
