"""Posting an alarm to a URL. Any part of that URL may be a secret, so none is ever shown."""

import logging
import ssl
from dataclasses import dataclass, field
from functools import cache

import httpx

from daq.message import encode
from spc.service.notify.outlet import Item, Undelivered
from standards.errors import InputError

for _library in ("httpx", "httpcore"):  # they log each request's address
    logging.getLogger(_library).setLevel(logging.WARNING)

_system_certificates = cache(ssl.create_default_context)


@dataclass(frozen=True)
class Webhook:
    url: str = field(repr=False)

    def __post_init__(self) -> None:
        try:
            url = httpx.URL(self.url)
            fit = url.scheme in ("http", "https") and url.host and 0 < (url.port or 80) < 2**16
        except (httpx.InvalidURL, ValueError):
            fit = False
        if not fit:
            raise InputError("setting webhook: write it like https://host/path")

    async def send(self, alarm: Item) -> None:
        client = httpx.AsyncClient(
            verify=_system_certificates(), trust_env=False, follow_redirects=False, timeout=None
        )
        headers = {"Content-Type": "application/json"}
        try:
            # As a stream, so that the answer's body is never read.
            post = client.stream("POST", self.url, content=encode(alarm), headers=headers)
            async with client, post as answer:
                status = answer.status_code
        except httpx.ConnectError as error:
            tls = "CERTIFICATE_VERIFY_FAILED" in str(error)
            cause = "its certificate is not trusted" if tls else "no connection"
            raise Undelivered(cause) from None
        except httpx.HTTPError as error:
            raise Undelivered(f"the exchange broke off ({type(error).__name__})") from None
        if status // 100 != 2:
            redirect = ", and redirects are not followed" if status // 100 == 3 else ""
            raise Undelivered(f"it answered HTTP {status}{redirect}")
