"""Moving bytes: a local serial port, or one behind a serial device server."""

import asyncio
import errno
import math
import os
import re
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Annotated, ClassVar, Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator
from serial import Serial
from serial_asyncio_fast import open_serial_connection

from daq.drivers.protocol import Hookup

Streams = tuple[asyncio.StreamReader, asyncio.StreamWriter]

_MODBUS_PORT = 502
_CONNECT_SECONDS = 5
_CLOSE_SECONDS = 1
_PULSE_SECONDS = 0.11
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}


class Port(Hookup):
    schemes: ClassVar[tuple[str, ...]] = ("socket",)
    own_keys: ClassVar[tuple[str, ...]] = ("channel", "poll", "request")
    """The keys in which instruments on one port may differ."""

    port: Annotated[str, Field(min_length=1)]
    baud: Annotated[int, Field(ge=50, le=4_000_000)] = 9600
    framing: str = "8N1"
    xonxoff: bool = False
    dtr: bool = True
    rts: bool = True

    @field_validator("framing")
    @classmethod
    def _bits_parity_stops(cls, framing: str) -> str:
        if not re.fullmatch("[78][NEO][12]", framing.upper()):
            raise ValueError("should be data bits, parity and stop bits, like 8N1 or 7E2")
        return framing.upper()

    @field_validator("port")
    @classmethod
    def _local_or_socket(cls, port: str) -> str:
        known = port.partition("://")[0] in cls.schemes and _server(port)
        if not port.isprintable() or ("://" in port and not known):
            raise ValueError(f"{port!r} is not like /dev/ttyUSB0, COM3 or socket://host:4001")
        return port

    @property
    def source(self) -> str:
        return self.port

    def conflict(self, other: Self) -> str | None:
        for key in type(self).model_fields:
            if key not in self.own_keys and getattr(self, key) != getattr(other, key):
                return f"{key} differs"
        return super().conflict(other)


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


async def receive(reader: asyncio.StreamReader, until: float) -> bytes:
    """The next bytes, or none if the time comes first."""
    patience = asyncio.timeout_at(until if until < math.inf else None)
    try:
        async with patience:
            data = await reader.read(4096)
    except OSError as error:
        if isinstance(error, TimeoutError) and patience.expired():
            return b""
        raise OSError("the port was unplugged or cut off") from error
    if not data:
        raise OSError("the other end closed the port")
    return data


async def pulse_dtr(writer: asyncio.StreamWriter) -> bool:
    """Drop DTR for a moment. False if the port has no modem lines."""
    line = writer.get_extra_info("serial")
    if line is None:
        return False
    try:
        line.dtr = False
        await asyncio.sleep(_PULSE_SECONDS)
        line.dtr = True
    except OSError:
        return False
    return True


def _server(port: str) -> tuple[str, int] | None:
    with suppress(ValueError):
        url = urlsplit(port)
        number = url.port or (_MODBUS_PORT if url.scheme == "tcp" else None)
        if url.scheme and url.hostname and number:
            return url.hostname.encode("idna").decode(), number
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
    bits, parity, stops = tuple(port.framing)
    if _is_pseudo_terminal(port.port):  # It passes whole bytes, and refuses any other framing.
        bits, parity = "8", "N"
    try:
        reader, writer = await open_serial_connection(
            url=port.port,
            baudrate=port.baud,
            bytesize=int(bits),
            parity=parity,
            stopbits=int(stops),
            xonxoff=port.xonxoff,
            exclusive=True,
        )
    except Exception as error:  # pyserial also lets ValueError and termios.error through.
        code = getattr(error, "errno", None)
        if code in (errno.EAGAIN, errno.EBUSY):
            raise OSError("another program has the port open") from error
        raise OSError(os.strerror(code) if code else str(error)) from error
    line = writer.get_extra_info("serial")
    with suppress(OSError):  # Virtual ports and some adapters have no modem lines.
        line.dtr, line.rts = port.dtr, port.rts
    if parity != "N":
        _check_parity(line)
    return reader, writer


def _is_pseudo_terminal(name: str) -> bool:
    return os.path.realpath(name).startswith(("/dev/pts/", "/dev/ttys"))


def _check_parity(line: Serial) -> None:
    """pyserial leaves the check off. With it, a damaged digit arrives as NUL, not as another."""
    if sys.platform != "win32":
        import termios

        with suppress(termios.error):
            flags, *rest = termios.tcgetattr(line.fileno())
            flags = flags & ~termios.IGNPAR | termios.INPCK
            termios.tcsetattr(line.fileno(), termios.TCSANOW, [flags, *rest])
