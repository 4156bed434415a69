"""The error that blames the input."""


class InputError(ValueError):
    """Bad input. The message is for the user: what was wrong, where, and what would be right."""
