"""A second chance for what is in quarantine."""

from collections.abc import Iterable
from dataclasses import replace

from db.quarantine import held, mark_replayed
from spc.service.entries import Channel, Message, entries_of
from spc.service.intake import Answer, Intake
from standards.terms import Result
from standards.verdict import rejected


def replay(intake: Intake, seq: int) -> list[Answer] | None:
    """Take it in as of when it first came, under today's plan. None if there is no such number."""
    with intake.store.reading() as connection:
        row = held(connection, seq)
    if row is None:
        return None
    if row.id is None:  # it never was a reading, and no plan changes that
        return [rejected(row.reason, station=row.station).as_dict()]
    message = Message(row.payload, row.received, row.station, Channel(row.channel))
    # The id that it was given then makes a second replay a repeat.
    answers = intake.take([replace(entry, id=row.id) for entry in entries_of(message)])
    if all(answer["result"] != Result.REJECTED for answer in answers):
        with intake.store.writing() as connection:
            mark_replayed(connection, seq)
    return answers


def replay_many(intake: Intake, seqs: Iterable[int]) -> tuple[int, list[str]]:
    """How many readings and events are now stored, and why each of the others still is not."""
    answers = [answer for seq in seqs for answer in replay(intake, seq) or ()]
    refused = [answer for answer in answers if answer["result"] == Result.REJECTED]
    reasons = ["; ".join(reason["text"] for reason in answer["reasons"]) for answer in refused]
    return len(answers) - len(refused), reasons
