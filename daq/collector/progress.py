"""Where each instrument stands in the job, and so what its next value means. No I/O."""

import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from pydantic import BaseModel, ValidationError

from daq.collector.form import Form
from daq.collector.station import Instrument
from daq.collector.suiting import checks_made, served, step_forms
from daq.drivers.protocol import Frame
from daq.job import Job
from standards.errors import InputError
from standards.serials import made_up_serial
from standards.validation import MAX_TEXT

Fields = dict[str, object]


@dataclass(frozen=True)
class _Place:
    """The piece in hand: the step that it has reached, and the checks made on it."""

    step: int = 0
    made: frozenset[tuple[str, str]] = frozenset()
    serial: str | None = None


@dataclass(frozen=True)
class _Last:
    """An instrument's last reading, while it can be cancelled."""

    void: dict[str, str]
    before: _Place | None


class _State(BaseModel):
    job: Job | None = None
    places: dict[str, _Place] = {}
    last: dict[str, _Last] = {}


class Progress:
    def __init__(self, remembered: bytes | None = None) -> None:
        self._state = _State()
        self._forms: list[Form] = []
        with suppress(ValidationError, InputError):  # the service will send the job again
            state = _State.model_validate_json(remembered or b"{}")
            self._forms, self._state = step_forms(state.job), state

    @property
    def job(self) -> Job | None:
        return self._state.job

    def remembered(self) -> bytes:
        return self._state.model_dump_json().encode()

    def follow(self, job: Job | None) -> bool:
        """Whether it is news. InputError, with nothing changed, if a step could give no reading."""
        state = self._state
        if job == state.job:
            return False
        self._forms = step_forms(job)
        # A plan that only changes a wire or a gauge leaves the piece in hand where it is.
        if _outline(job) != _outline(state.job):
            state.places = {}
            state.last = {key: replace(last, before=None) for key, last in state.last.items()}
        state.job = job
        return True

    def reading(self, instrument: Instrument, frame: Frame) -> Fields:
        """The frame as a reading with its id. One with no place says why, in `unassigned`."""
        state, key = self._state, instrument.key
        before = state.places.get(key) or self._start()
        frame = replace(frame, unit=frame.unit or instrument.unit)
        try:
            fields, state.places[key] = self._assign(instrument, frame, before)
        except InputError as error:
            fields = self.unassigned(key, frame, str(error))
        fields.setdefault("id", frame.id or uuid.uuid4().hex)
        about: dict[str, str] = {
            name: str(fields[name]) for name in ("part", "feature") if name in fields
        }
        state.last[key] = _Last({"reading": str(fields["id"]), **about}, before)
        return fields

    def cancel(self, instrument: Instrument) -> Fields | None:
        """The event that voids the instrument's last reading, if that has not been done."""
        if not (last := self._state.last.pop(instrument.key, None)):
            return None
        if last.before:
            self._state.places[instrument.key] = last.before
        who = {"operator": self.job.operator} if self.job and self.job.operator else {}
        return {"kind": "void", **last.void, **who, "reason": "cancelled at the instrument"}

    def unassigned(self, instrument: str, frame: Frame, why: str) -> Fields:
        """It names no `part`, so that the service cannot score it as something that it is not."""
        fields: Fields = {**(self.job.context() if self.job else {}), **frame.fields}
        known = {
            "value": None if frame.value is None else str(frame.value),
            "unit": frame.unit,
            "raw": frame.raw.decode("latin-1"),
            "named_part": fields.pop("part", None),
            "job_part": self.job and self.job.part,
            "instrument": instrument,
            "unassigned": f"taken, but not scored: {why}"[:MAX_TEXT],
        }
        return fields | {name: value for name, value in known.items() if value}

    def _start(self) -> _Place:
        if not self.job:
            return _Place()
        at = next((n for n, step in enumerate(self.job.steps) if step.name == self.job.step), 0)
        return _Place(at, serial=self.job.serial)

    def _assign(self, instrument: Instrument, frame: Frame, place: _Place) -> tuple[Fields, _Place]:
        job = self.job
        if instrument.form:
            return self._by_form(instrument.form, frame, place)
        if job and frame.fields.get("part", job.part) == job.part:
            suited = list(self._suited(job, instrument, frame))
            if suited:
                return _in_turn(job, suited, frame, place)
        if "part" in frame.fields:
            return self._by_form(Form({}), frame, place)
        raise InputError("it suits no step of the job" if job else "the station had no job")

    def _by_form(self, form: Form, frame: Frame, place: _Place) -> tuple[Fields, _Place]:
        fields = form.fill(frame)
        if not self.job or fields["part"] != self.job.part:
            return fields, place
        context = self.job.context() | ({"serial": place.serial} if place.serial else {})
        return fields | _unsaid(context, frame), _Place()

    def _suited(
        self, job: Job, instrument: Instrument, frame: Frame
    ) -> Iterator[tuple[int, Fields]]:
        for number, (step, form) in enumerate(zip(job.steps, self._forms, strict=True)):
            if fields := served(step, form, instrument, frame):
                yield number, fields


def _in_turn(
    job: Job, suited: list[tuple[int, Fields]], frame: Frame, place: _Place
) -> tuple[Fields, _Place]:
    """The next step that is still open on the piece in hand, or else a new piece's first."""
    same_piece = frame.fields.get("serial", place.serial) == place.serial or not place.made
    for number, fields in suited:
        if same_piece and number >= place.step and place.made.isdisjoint(checks_made(fields)):
            break
    else:
        (number, fields), place = suited[0], _Place()
    made, feature = checks_made(fields), job.steps[number].feature
    wanted = {
        (feature, check) for step in job.steps if step.feature == feature for check in step.checks
    }
    serial = str(fields.get("serial") or place.serial or "") or None
    if not serial and not wanted <= made:  # checks sent apart complete each other by their serial
        serial = made_up_serial(uuid.uuid4().hex)
    context = job.context() | ({"serial": serial} if serial else {})
    return fields | _unsaid(context, frame), _Place(number, place.made | made, serial)


def _unsaid(context: Mapping[str, str], frame: Frame) -> Fields:
    return {name: value for name, value in context.items() if not frame.fields.get(name)}


def _outline(job: Job | None) -> object:
    return job and (job.model_dump(exclude={"steps"}), [step.name for step in job.steps])
