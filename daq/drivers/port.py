"""Moving bytes: a local serial port, or one behind a serial device server."""

import asyncio
import errno
import os
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator
from serial_asyncio_fast import open_serial_connection

from daq.drivers.protocol import Hookup

Streams = tuple[asyncio.StreamReader, asyncio.StreamWriter]

_CONNECT_SECONDS = 5
_CLOSE_SECONDS = 1
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}


class Port(Hookup):
    port: Annotated[str, Field(min_length=1)]
    baud: Annotated[int, Field(ge=50, le=4_000_000)] = 9600

    @field_validator("port")
    @classmethod
    def _local_or_socket(cls, port: str) -> str:
        if not port.isprintable() or ("://" in port and _server(port) is None):
            raise ValueError(f"{port!r} is not like /dev/ttyUSB0, COM3 or socket://host:4001")
        return port

    @property
    def source(self) -> str:
        return self.port

    def conflict(self, other: Self) -> str | None:
        return "baud differs" if self.baud != other.baud else super().conflict(other)


@asynccontextmanager
async def open_port(port: Port) -> AsyncIterator[Streams]:
    """Open the port for this process alone. Raises OSError."""
    server = _server(port.port)
    reader, writer = await (_open_socket(*server) if server else _open_local(port))
    try:
        yield reader, writer
    finally:
        writer.close()
        with suppress(OSError):
            async with asyncio.timeout(_CLOSE_SECONDS):
                await writer.wait_closed()


def _server(port: str) -> tuple[str, int] | None:
    with suppress(ValueError):
        url = urlsplit(port)
        if url.scheme == "socket" and url.hostname and url.port:
            return url.hostname.encode("idna").decode(), url.port
    return None


async def _open_socket(host: str, port: int) -> Streams:
    try:
        async with asyncio.timeout(_CONNECT_SECONDS):
            reader, writer = await asyncio.open_connection(host, port)
    except TimeoutError:
        raise OSError("the device server does not answer") from None
    except ConnectionRefusedError:
        raise OSError("the device server refuses the connection") from None
    # A device server that loses power says nothing, just like a gauge that nobody is using.
    connection = writer.get_extra_info("socket")
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for option, value in _KEEPALIVE.items():
        with suppress(AttributeError, OSError):  # Not every system has all three.
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)
    return reader, writer


async def _open_local(port: Port) -> Streams:
    try:
        return await open_serial_connection(url=port.port, baudrate=port.baud, exclusive=True)
    except Exception as error:  # pyserial also lets ValueError and termios.error through.
        code = getattr(error, "errno", None)
        if code in (errno.EAGAIN, errno.EBUSY):
            raise OSError("another program has the port open") from error
        raise OSError(os.strerror(code) if code else str(error)) from error
