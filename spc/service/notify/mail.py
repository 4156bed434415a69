"""Alarms and shift summaries by e-mail."""

import asyncio
import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime
from typing import Self
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

import aiosmtplib
from sqlalchemy import Connection

from db.summaries import list_summaries
from spc.service.notify.outlet import Item, Undelivered
from spc.service.schedule.summary import headline, in_words
from standards.errors import InputError
from standards.serials import marking
from standards.wording import one_line, shown

log = logging.getLogger(__name__)

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_ADDRESS = re.compile(r"[\w+'-]+(\.[\w+'-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII)
_LONGEST_SUBJECT = 160


@dataclass(frozen=True)
class MailServer:
    scheme: str
    host: str
    port: int
    username: str | None = field(repr=False)
    password: str | None = field(repr=False)
    sender: str
    recipients: Sequence[str]

    @classmethod
    def parse(cls, url: str | None, sender: str | None, recipients: Sequence[str]) -> Self:
        if not (url and sender and recipients):
            raise InputError("e-mail needs all three settings: smtp, mail_from and mail_to")
        for address in (sender, *recipients):
            if not _ADDRESS.fullmatch(address):
                raise InputError(f"{shown(address)} is not a mail address like name@example.com")
        # The URL may hold a password, so the message never repeats it.
        problem = InputError("setting smtp: write smtp://host:port, smtp+starttls://… or smtps://…")
        try:
            parts = urlsplit(url.strip())
            port = parts.port
        except ValueError:
            raise problem from None
        if parts.scheme not in _PORTS or not parts.hostname or parts.path.strip("/"):
            raise problem
        if parts.query or parts.fragment:
            raise problem
        user, password = (part and unquote(part) for part in (parts.username, parts.password))
        port = port or _PORTS[parts.scheme]
        return cls(parts.scheme, parts.hostname, port, user, password, sender, recipients)

    async def send(self, message: EmailMessage) -> None:
        encrypted = self.scheme == "smtps"
        try:
            refused, _ = await aiosmtplib.send(
                message,
                sender=self.sender,
                recipients=self.recipients,
                hostname=self.host,
                port=self.port,
                username=self.username,
                password=self.password,
                use_tls=encrypted,
                # A password never travels in the clear.
                start_tls=not encrypted and (self.scheme != "smtp" or bool(self.username)),
            )
        except aiosmtplib.SMTPAuthenticationError:
            raise Undelivered("the mail server refused the user or the password") from None
        except (aiosmtplib.SMTPException, OSError) as error:
            raise Undelivered(one_line(str(error))) from None
        for address, answer in refused.items():
            log.warning("The mail server refused %s (code %d)", address, answer.code)


@dataclass(frozen=True)
class Mailer:
    server: MailServer
    zone: ZoneInfo
    installation: str
    summary_pdf: Callable[[Item], tuple[str, bytes]] | None = None
    """Gives the name and the content of a summary's attachment."""

    async def alarm(self, alarm: Item) -> None:
        where = " / ".join(filter(None, (alarm["part"], alarm["feature"]))) or alarm["station"]
        time = datetime.fromisoformat(alarm["time"]).astimezone(self.zone)
        facts = alarm | {"time": f"{time:%Y-%m-%d %H:%M:%S %Z}", "alarm": alarm["seq"]}
        facts["serial"] = marking(alarm.get("serial"))
        names = ("alarm", "time", "part", "feature", "station", "machine", "lot", "serial")
        lines = [alarm["text"], "", *(f"{n}: {facts[n]}" for n in names if facts.get(n))]
        subject = ": ".join(filter(None, (alarm["kind"].replace("_", " "), where)))
        await self._send(alarm["seq"], subject, "\n".join(map(one_line, lines)))

    async def summary(self, summary: Item) -> None:
        pdf = await asyncio.to_thread(self.summary_pdf, summary) if self.summary_pdf else None
        await self._send(summary["seq"], headline(summary), in_words(summary), pdf)

    async def _send(
        self, seq: int, subject: str, body: str, pdf: tuple[str, bytes] | None = None
    ) -> None:
        message = EmailMessage(SMTP.clone(cte_type="7bit"))
        message["From"] = self.server.sender
        message["To"] = ", ".join(self.server.recipients)
        # Text that looks like an encoded word would be decoded, line breaks and all.
        subject = one_line(subject).replace("=?", "= ?")[:_LONGEST_SUBJECT]
        message["Subject"] = f"[Pitchline] {subject}"
        message["Date"] = format_datetime(datetime.now(UTC))
        # The same on a repeat, so that a mail system can drop it.
        message["Message-ID"] = f"<{seq}.{self.installation}@pitchline.invalid>"
        message["Auto-Submitted"] = "auto-generated"
        message.set_content(body)
        if pdf:
            name, content = pdf
            message.add_attachment(content, "application", "pdf", filename=name)
        await self.server.send(message)


def summaries_to_mail(connection: Connection, seq: int, limit: int) -> list[Item]:
    """A shift in which nothing happened is not worth a mail."""
    return [
        summary | {"quiet": not (summary["readings"] or summary["alarms"])}
        for summary in list_summaries(connection, seq, limit).items
    ]
