"""The one way in. Every reading and event, from any source, is stored through `Intake.take`."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

from daq.message import encode
from daq.mqtt.topics import check_station
from db import audit
from db.batch import Batch, Known
from db.store import Store
from db.tables import events, readings
from spc.service.clock import time_taken
from spc.service.entries import Channel, Entry, same_content
from spc.service.event import parse_event
from spc.service.gauges.in_use import GaugesInUse
from spc.service.scorer import Memory, Scorer, Unscorable
from standards.errors import InputError
from standards.verdict import Verdict, rejected

Answer = dict[str, Any]
"""A verdict, or an event's receipt, as it is sent."""

KEPT_BYTES = 8 * 1024 * 1024
JUNK_AN_HOUR = 1000
_JUNK_BYTES_AN_HOUR = 4 * KEPT_BYTES
_NOT_KEPT = "not kept in the quarantine: this station has sent too much junk in the last hour"
_TABLES = {Channel.READINGS: readings, Channel.EVENTS: events}


@dataclass(frozen=True)
class Intake:
    store: Store
    zone: ZoneInfo
    version: str
    memory: Memory = field(default_factory=dict, repr=False)

    def take(self, entries: Sequence[Entry]) -> list[Answer]:
        """Score and store in one transaction. The answers come back only after the commit."""
        with self.store.writing() as connection:
            batch = Batch(connection)
            work = _Transaction(self, batch, entries)
            answers = [work.answer(entry) for entry in entries]
            batch.flush()
            work.gauges.flush()
        return answers


class _Transaction:
    def __init__(self, intake: Intake, batch: Batch, entries: Sequence[Entry]) -> None:
        self._intake = intake
        self._batch = batch
        self.gauges = GaugesInUse(batch.connection, intake.zone)
        self._scorer = Scorer(batch, self.gauges, intake.memory)
        self._known: dict[tuple[Channel, str], dict[str, Known]] = defaultdict(dict)
        self._junk: dict[str, tuple[int, int]] = {}
        wanted = defaultdict(set)
        for entry in entries:
            if entry.id and _storable(entry.id) == entry.id and entry.station.isprintable():
                wanted[entry.channel, entry.station].add(entry.id)
        for (channel, station), ids in wanted.items():
            self._known[channel, station] = batch.known(_TABLES[channel], station, ids)

    def answer(self, entry: Entry) -> Answer:
        if entry.problem or not entry.id:
            return self._set_aside(entry, entry.problem or "it has no id")
        try:
            check_station(entry.station)
            if known := self._stored_before(entry, entry.id):
                return _repeat(entry, known)
            if entry.channel is Channel.EVENTS:
                return self._record_event(entry, entry.id)
            return self._record_reading(entry, entry.id)
        except Unscorable as refusal:
            return self._set_aside(entry, refusal.verdict)
        except InputError as error:
            return self._set_aside(entry, str(error))

    def _stored_before(self, entry: Entry, id_: str) -> Known | None:
        if entry.twin:
            table = _TABLES[entry.channel]
            if twin := self._batch.id_starting(table, entry.station, entry.twin):
                return self._batch.known(table, entry.station, [twin])[twin]
        return self._known[entry.channel, entry.station].get(id_)

    def _record_reading(self, entry: Entry, id_: str) -> Answer:
        if isinstance(why := entry.fields.get("unassigned"), str) and "part" not in entry.fields:
            raise InputError(why)  # a collector had no step for the value
        score, stored, labels = self._scorer.score(entry)
        sent = _as_json(entry.fields)
        time, notes = time_taken(labels.get("time"), entry.received, self._intake.zone)
        answer = score.answer.copy()
        answer["id"], answer["station"] = id_, entry.station
        answer["notes"] = [*answer["notes"], *notes]
        if score.gauge_ids:
            flags = self.gauges.use(score.gauge_ids, time, score.spec.limits)
            answer["gauge_flags"] = [flag.as_dict() for flag in flags]
            answer["notes"][:0] = [flag.text for flag in flags]
        known = self._known[entry.channel, entry.station][id_] = Known(sent, _as_json(answer))
        row = {
            "station": entry.station,
            "id": id_,
            "feature_id": stored.feature_id,
            "plan_revision": stored.revision,
            "time": time,
            "received": entry.received,
            "kind": score.kind,
            "stage": score.stage,
            "result": answer["result"],
            "pitch_diameter": answer["pitch_diameter"],
            "lower": answer["lower"],
            "upper": answer["upper"],
            "thread_unit": answer["thread_unit"],
            "serial": labels.get("serial"),
            "lot": labels.get("lot"),
            "operator": labels.get("operator"),
            "machine": labels.get("machine"),
            "tool": labels.get("tool"),
            "subgroup": labels.get("subgroup"),
            "imported": entry.imported,
            "sent": sent,
            "verdict": known.verdict,
            "version": self._intake.version,
        }
        self._batch.add_reading(row, score.gauge_ids and self.gauges.as_registered(score.gauge_ids))
        return answer

    def _record_event(self, entry: Entry, id_: str) -> Answer:
        event = parse_event(entry.fields)
        sent = _as_json(entry.fields)
        time, _ = time_taken(event.time, entry.received, self._intake.zone)
        self._known[entry.channel, entry.station][id_] = Known(sent, event.kind)
        row = {
            "station": entry.station,
            "id": id_,
            "time": time,
            "received": entry.received,
            "kind": str(event.kind),
            "reading": event.voided,
            "part": event.part,
            "feature": event.feature,
            "machine": event.machine,
            "operator": event.operator,
            "text": event.text or event.reason,
            "sent": sent,
        }
        if event.voided:
            audit.record(
                self._batch.connection,
                who=event.operator or entry.station,
                action="void",
                subject=audit.reading_subject(entry.station, event.voided),
                before=self._batch.standing(entry.station, event.voided),
                after={"void": True},
                why=event.reason or event.text or "",
            )
        self._batch.add(events, row)
        return _receipt(entry)

    def _set_aside(self, entry: Entry, why: Verdict | str) -> Answer:
        verdict = rejected(why) if isinstance(why, str) else why
        reason = _storable("; ".join(reason.text for reason in verdict.reasons), 2000)
        payload = json.dumps(entry.fields).encode() if entry.payload is None else entry.payload
        # A resend may come alone or in an array, so its bytes are not what identifies it.
        content = json.dumps(entry.fields, sort_keys=True).encode() if entry.fields else payload
        identity = json.dumps([entry.station, entry.channel, entry.id]).encode()
        row = {
            "digest": hashlib.sha256(identity + content).hexdigest(),
            "received": entry.received,
            "station": _storable(entry.station),
            "channel": str(entry.channel),
            "id": entry.id and _storable(entry.id),
            "reason": reason,
            "payload": payload[:KEPT_BYTES],
            "size": len(payload),
        }
        if entry.id or entry.imported or self._room_for_junk(entry, len(payload)):
            self._batch.set_aside(row)
        else:
            verdict = replace(verdict, notes=(*verdict.notes, _NOT_KEPT))
        return replace(verdict, id=entry.id, station=entry.station).as_dict()

    def _room_for_junk(self, entry: Entry, size: int) -> bool:
        """What is not even a JSON object can never be replayed, and must not fill the disk."""
        station = _storable(entry.station)
        if station not in self._junk:
            since = entry.received - timedelta(hours=1)
            self._junk[station] = self._batch.unreadable_since(station, since)
        count, kept = self._junk[station]
        self._junk[station] = (count + 1, kept + size)
        return count < JUNK_AN_HOUR and kept < _JUNK_BYTES_AN_HOUR


def _repeat(entry: Entry, known: Known) -> Answer:
    if not same_content(entry.fields, json.loads(known.sent)):
        raise InputError(
            f"id {entry.id!r} is already stored for this station with other content: "
            "give each one an id of its own"
        )
    return _receipt(entry) if entry.channel is Channel.EVENTS else dict(json.loads(known.verdict))


def _receipt(entry: Entry) -> Answer:
    return {"id": entry.id, "station": entry.station, "result": "recorded", "reasons": []}


def _as_json(fields: dict[str, Any]) -> str:
    try:
        return encode(fields).decode()
    except ValueError:
        raise InputError("a field holds NaN or infinity, which is not a number") from None


def _storable(text: str, longest: int = 200) -> str:
    """Text that both databases accept: neither takes lone surrogates, nor PostgreSQL a NUL."""
    return text[:longest].replace("\0", "\\0").encode(errors="backslashreplace").decode()
