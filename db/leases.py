"""Leases: one worker at a time does a piece of work, and a dead worker's turn runs out."""

import secrets
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from sqlalchemy import Connection, select

from db.tables import leases


@dataclass(frozen=True)
class Lease:
    """One worker's claim to the work of this name. Use it in `Store.writing`."""

    name: str
    length: timedelta
    holder: str = field(default_factory=lambda: secrets.token_hex(8))

    def take(self, connection: Connection, now: datetime) -> bool:
        """Take or extend it, unless another worker has it."""
        named = leases.c.name == self.name
        held = connection.execute(select(leases).where(named)).first()
        if held and held.holder != self.holder and held.expires > now:
            return False
        values = {"name": self.name, "holder": self.holder, "expires": now + self.length}
        connection.execute(leases.update().where(named) if held else leases.insert(), values)
        return True

    def release(self, connection: Connection) -> None:
        ours = (leases.c.name == self.name) & (leases.c.holder == self.holder)
        connection.execute(leases.delete().where(ours))
