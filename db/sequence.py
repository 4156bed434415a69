"""The counter that numbers records in the order of their commit."""

from sqlalchemy import Connection, bindparam, select

from db.tables import installation

_LAST = select(installation.c.last_seq)
_ADVANCE = (
    installation.update()
    .values(last_seq=installation.c.last_seq + bindparam("count"))
    .returning(installation.c.last_seq)
)


def last_seq(connection: Connection) -> int:
    """The number of the newest record; 0 while there is none."""
    return int(connection.execute(_LAST).scalar_one())


def take_numbers(connection: Connection, count: int) -> range:
    last = connection.execute(_ADVANCE, {"count": count}).scalar_one()
    return range(last - count + 1, last + 1)
