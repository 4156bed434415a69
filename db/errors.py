"""The error that blames the database."""


class StoreError(OSError):
    """The database is locked, full, unreachable or unfit. The same work may succeed later."""
