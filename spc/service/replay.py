"""A second chance for what is in quarantine."""

from collections.abc import Iterable
from dataclasses import replace

from db.marks import read_mark, set_mark
from db.quarantine import held, mark_replayed, stored_later
from db.sequence import last_seq, take_numbers
from db.store import Store
from spc.service.entries import Channel, Message, entries_of
from spc.service.intake import Answer, Intake
from standards.terms import Result
from standards.verdict import rejected

_SEARCHED = "quarantine searched"
_A_TRANSACTION = 5000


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


def release_stored(store: Store) -> None:
    """What a resend or a later import has stored counts as replayed.

    This is done afterwards, so that the intake need not look into the quarantine.
    """
    with store.reading() as connection:
        searched, newest = read_mark(connection, _SEARCHED), last_seq(connection)
        if searched == newest:
            return
        stored = stored_later(connection, searched)
    for start in range(0, len(stored), _A_TRANSACTION):
        with store.writing() as connection:
            mark_replayed(connection, *stored[start : start + _A_TRANSACTION])
            take_numbers(connection, 1)  # so that open pages see a change
    with store.writing() as connection:
        set_mark(connection, _SEARCHED, newest)
