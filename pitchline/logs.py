"""The log on standard error: one entry a line, plain or JSON, with secrets blanked out."""

import json
import logging
import re
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Literal

LogFormat = Literal["plain", "json"]

_BLANK = "***"
_IN_CONTEXT = re.compile(
    r"(?<=://)([^\s/:@]*:)[^\s/]+(?=@)"  # in a URL
    r"|(\bBearer |\b(?:password|token|secret)=|pl_[0-9a-f]{12}_)[^\s&'\"]+",
    re.I,
)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
# Blanking a shorter one wherever it occurs would garble the log, and so give it away.
_SHORTEST_SECRET = 6


class Formatter(logging.Formatter):
    def __init__(self, form: LogFormat, secrets: Iterable[str | None] = ()) -> None:
        super().__init__()
        self._form = form
        known = (each for each in secrets if each and len(each) >= _SHORTEST_SECRET)
        self._secrets = sorted(known, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        message = self._blanked(record.getMessage())
        trace = self._blanked(self.formatException(record.exc_info)) if record.exc_info else ""
        if self._form == "plain":
            first = f"{self.formatTime(record, '%Y-%m-%d %H:%M:%S')} {message}"
            lines = [first, *(f"  {line}" for line in trace.splitlines())]
            return "\n".join(_CONTROL.sub(lambda c: ascii(c[0])[1:-1], line) for line in lines)
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": message,
        }
        return json.dumps(entry | {"exception": trace} if trace else entry)

    def _blanked(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, _BLANK)
        return _IN_CONTEXT.sub(lambda found: (found[1] or found[2]) + _BLANK, text)


def log_as(form: LogFormat, secrets: Iterable[str | None] = ()) -> None:
    """Begin the log, or change its form. A program that has set up its own keeps that."""
    root = logging.getLogger()
    if not root.handlers:
        root.addHandler(logging.StreamHandler())
        root.handlers[0].name = __name__
        logging.captureWarnings(True)
    for handler in root.handlers:
        if handler.name == __name__:
            handler.setFormatter(Formatter(form, secrets))
    for package in ("daq", "dashboards", "db", "pitchline", "spc"):
        logging.getLogger(package).setLevel(logging.INFO)
