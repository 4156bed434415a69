"""Closing a quarantined record that no replay will store."""

from db import audit
from db.quarantine import mark_dismissed
from db.store import Store
from spc.service.signing import given
from standards.errors import InputError


def dismiss(store: Store, seq: int, *, who: str, why: str) -> None:
    """It is kept, but no longer waits."""
    who, why = given(who, "who"), given(why, "why")
    with store.writing() as connection:
        if not (0 < seq < 2**63 and mark_dismissed(connection, seq)):
            raise InputError(f"number {seq} is not waiting in the quarantine")
        audit.record(
            connection,
            who=who,
            action="dismissal",
            subject=f"quarantine {seq}",
            before={"dismissed": False},
            after={"dismissed": True},
            why=why,
        )
