"""Named watermarks: how far a piece of background work has come. Set them in `Store.writing`."""

from sqlalchemy import Connection, select

from db.tables import marks


def read_mark(connection: Connection, name: str) -> int:
    """0 until it is set."""
    return connection.scalar(select(marks.c.value).where(marks.c.name == name)) or 0


def set_mark(connection: Connection, name: str, value: int) -> None:
    if not connection.execute(
        marks.update().where(marks.c.name == name), {"value": value}
    ).rowcount:
        connection.execute(marks.insert().values(name=name, value=value))


def begin_mark(connection: Connection, name: str, value: int) -> None:
    """Set it only if it has never been set, so that new work leaves the past alone."""
    if connection.scalar(select(marks.c.name).where(marks.c.name == name)) is None:
        set_mark(connection, name, value)


def marks_starting(connection: Connection, prefix: str) -> dict[str, int]:
    """By the rest of their names."""
    query = select(marks.c.name, marks.c.value).where(marks.c.name.startswith(prefix))
    return {name.removeprefix(prefix): value for name, value in connection.execute(query)}


def drop_mark(connection: Connection, name: str) -> None:
    connection.execute(marks.delete().where(marks.c.name == name))
