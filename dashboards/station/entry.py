"""Turning what the inspector entered into a reading or an event for the intake."""

import asyncio
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from daq import message
from daq.mqtt.topics import check_station
from dashboards.access.visit import signed
from dashboards.site import Site
from dashboards.station.bench import Bench, bench_of
from dashboards.station.panel import Size, refusal
from dashboards.station.pieces import Taken
from dashboards.station.prompts import Question
from db.errors import StoreError
from db.sequence import last_seq
from db.station_log import find_reading
from spc.service.entries import Channel, Message
from spc.service.gauges.in_use import GaugesInUse
from spc.service.gauges.supply import supply
from spc.service.jobs import move_job
from standards.errors import InputError
from standards.reading import parse_reading
from standards.scoring import score
from standards.serials import made_up_serial
from standards.terms import Result
from standards.validation import Text
from standards.wording import shown

_NUMBER = re.compile(r"([+-]?)\s*([0-9]{1,9}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})\s*(mm|in|°|)")
_OUT_OF_DATE = "the job or the step has changed meanwhile. Check the screen and enter it again"


class _Sent(BaseModel):
    id: str = Field(pattern=r"^[0-9a-f]{16,40}$")
    """Made by the browser, and the same in every retry."""


class Answer(_Sent):
    turn: str
    values: dict[str, Text]
    sure: bool = False


class Act(_Sent):
    kind: Literal["void", "tool_change", "offset"]
    text: Text = ""
    reading: Text = ""
    who: Text = ""


async def take_answer(site: Site, station: str, answer: Answer) -> dict[str, Any]:
    """Answers the `seq` of a record that holds it, or else what to `ask` before storing it."""
    bench, stored = await asyncio.to_thread(_look, site, station, answer.id)
    if not stored:
        if not bench or bench.turn != answer.turn:
            raise InputError(_OUT_OF_DATE)
        fields = _reading(bench, answer)
        if not answer.sure and (doubt := await asyncio.to_thread(_doubt, site, bench, fields)):
            return {"ask": doubt}
        await _submit(site, station, Channel.READINGS, fields)
    return {"seq": await asyncio.to_thread(_lead_instruments, site, station, None)}


async def take_act(site: Site, station: str, act: Act) -> dict[str, Any]:
    bench, voided = await asyncio.to_thread(_look, site, station, act.reading)
    if not bench:
        raise InputError("this station's job has ended")
    job = bench.job
    fields = {"id": act.id, "kind": act.kind, "part": job.part, "machine": job.machine}
    fields["operator"] = signed(act.who) or job.operator
    if act.kind != "void":
        fields["text"] = act.text
    elif not voided:
        raise InputError("this station has no such reading to undo")
    elif not (act.text and fields["operator"]):
        raise InputError("an undo needs who and a reason")
    else:
        about = voided.reading
        fields |= {"reading": voided.id, "reason": act.text}
        fields |= {"part": about.part, "feature": about.feature}
    receipt = await _submit(site, station, Channel.EVENTS, fields)
    if receipt["result"] != "recorded":
        raise InputError(receipt["reasons"][0]["text"])
    return {"seq": await asyncio.to_thread(_lead_instruments, site, station, voided)}


def _look(site: Site, station: str, id_: str) -> tuple[Bench | None, Taken | None]:
    with site.store.reading() as connection:
        bench = bench_of(connection, check_station(station))
        row = find_reading(connection, station, id_)
    return bench, Taken.of(row) if row else None


def _reading(bench: Bench, answer: Answer) -> dict[str, Any]:
    job, questions = bench.job, bench.prompt.questions
    values = {each.field: _value(each, answer.values.get(each.field, "")) for each in questions}
    if "flank_1" in values:
        values["flank_errors"] = [values.pop("flank_1"), values.pop("flank_2")]
    fields = {"id": answer.id, "part": job.part, **job.context(), **bench.step.fixed_fields()}
    if operator := signed(""):
        fields["operator"] = operator
    if bench.serial or len(job.steps) > 1:  # a serial is what joins a piece's readings
        fields["serial"] = bench.serial or made_up_serial(answer.id)
    return fields | values


def _value(question: Question, text: str) -> object:
    if question.options:
        if all(option.value != text for option in question.options):
            raise InputError(f"{shown(text)} is no answer to {shown(question.label)}")
        if question.start is None:
            return {"true": True, "false": False}.get(text, text)
    found = _NUMBER.fullmatch(text.strip().lower().replace(",", ".").replace("−", "-"))
    if not found:
        raise InputError(f"{question.label} must be one number, not {shown(text)}")
    if found[3] not in ("", question.unit):
        raise InputError(f"{shown(text)} is in {found[3]}: set the instrument to {question.unit}")
    return float(found[1] + found[2])


def _doubt(site: Site, bench: Bench, fields: Mapping[str, Any]) -> str | None:
    """Why this looks more like a slip than a bad part."""
    reading = parse_reading(fields)
    with site.store.reading() as connection:
        gauges = GaugesInUse(connection, site.zone).known(reading.gauge or ())
    reading = parse_reading({**fields, **supply(reading, bench.spec.plan, gauges).fields})
    verdict = score(reading, bench.spec.plan, bench.in_hand.of_feature(reading.feature))
    if verdict.result is Result.REJECTED:
        return (
            f"{refusal(verdict.reasons[0].text)} — It cannot be scored, and would go to quarantine."
        )
    value = reading.value if verdict.pitch_diameter is None else verdict.pitch_diameter
    share = None if value is None else Size(value, verdict.lower, verdict.upper).share
    if share is not None and not -1 <= share <= 2:
        return f"{verdict.reasons[0].text} — That is out by more than the whole tolerance."
    return None


async def _submit(
    site: Site, station: str, channel: Channel, fields: Mapping[str, Any]
) -> dict[str, Any]:
    if site.writer.trouble:
        raise StoreError(site.writer.trouble)
    payload = message.encode({name: v for name, v in fields.items() if v not in (None, "")})
    stored = await site.writer.submit(Message(payload, datetime.now(UTC), station, channel))
    return (await stored)[0]


def _lead_instruments(site: Site, station: str, voided: Taken | None) -> int:
    """Keep the collector on the screen's piece and step. Answers the newest record's number."""
    with site.store.reading() as connection:
        seq, bench = last_seq(connection), bench_of(connection, station)
    if bench:
        job, step = bench.job, bench.step.name if bench.in_hand.taken else None
        serial = bench.serial or (voided.marked if voided else None)
        if voided or (serial, step) != (job.serial, job.step):
            move_job(site.store, station, job, serial, step)
    return seq
