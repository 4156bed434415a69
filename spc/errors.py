"""The error that blames the data."""


class DataError(ValueError):
    """The data or the settings do not allow this statistic. The message says why."""
