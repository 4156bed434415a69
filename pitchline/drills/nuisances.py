"""Clients that misbehave, on the drill's own broker and service."""

import random
import socket
import time
from collections.abc import Callable
from contextlib import closing, suppress

from daq.files import read_rows
from daq.message import MAX_BYTES, MAX_READINGS
from pitchline.drills.faults import Breach
from pitchline.drills.plant import Plant
from pitchline.drills.processes import PATIENCE, until
from pitchline.drills.stations import PlainStation
from standards.errors import InputError

# By hand (MQTT 3.1.1), because a library would go on reading.
_CONNECT = b"\x10\x0d\x00\x04MQTT\x04\x02\x00\x00\x00\x01"  # and a client id of one letter
_SUBSCRIBE_TO_ALL = b"\x82\x06\x00\x01\x00\x01#\x00"
_PUBLISH_256_MIB = b"\x30\xff\xff\xff\x7f\x00\x01t"
_MOST_QUARANTINED = 64 * 2**20


def flood(plant: Plant) -> None:
    """Junk, small and large, while a subscriber to everything reads none of it."""
    small, large = (1500, 80) if plant.quick else (10_000, 600)
    junk = random.Random(0).randbytes
    with (
        plant.under_load(),
        _stalled(plant.broker_port, _CONNECT + b"s" + _SUBSCRIBE_TO_ALL),
        closing(PlainStation("junk", plant.broker_port)) as client,
    ):
        client.wait_ready()
        for payload in [junk(100) for _ in range(small)] + [junk(MAX_BYTES)] * large:
            client.publish(payload)
        until(lambda: len(client.verdicts) >= small + large, "the junk to be rejected")
    [(rows, kept)] = plant.rows("SELECT count(*), sum(length(payload)) FROM quarantine")
    plant.remarks.append(f"{rows:,} of {small + large:,} junk messages kept, {kept:,} bytes")
    if kept > _MOST_QUARANTINED or rows >= small:
        raise Breach("junk fills the quarantine without bound")


def stall_browsers(plant: Plant) -> None:
    port = plant.services[plant.service]
    request = f"GET /changes HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\n\r\n".encode()
    with plant.under_load():
        for _ in range(200):
            browser = plant.stack.enter_context(_stalled(port, request))
            if (status := browser.recv(12)) != b"HTTP/1.1 200":
                raise Breach(f"the event stream did not open: {status!r}")
        plant.hold(30)


def pass_limits(plant: Plant) -> None:
    url = f"http://127.0.0.1:{plant.services[plant.service]}/api/v1/readings"
    client = plant.stack.enter_context(closing(PlainStation("junk", plant.broker_port)))
    client.wait_ready()

    def publish(payload: bytes) -> bool:
        client.verdicts.clear()
        client.publish(payload)
        until(lambda: client.verdicts, "a refusal", pause=0.005)
        return [verdict["result"] for verdict in client.verdicts] == ["rejected"]

    def post(body: bytes) -> bool:
        return plant.http.post(url, content=body).status_code in (400, 413)

    def announce_huge_packet() -> bool:
        with _stalled(plant.broker_port, _CONNECT + b"h") as line, suppress(ConnectionError):
            line.recv(4)
            line.sendall(_PUBLISH_256_MIB)
            return not line.recv(1)
        return True

    def read_file() -> bool:
        with suppress(InputError):
            list(read_rows(file))
            return False
        return True

    file = plant.folder / "one-long-row.csv"
    file.write_text("part,thread,value\n" + "x" * 64 * MAX_BYTES)
    large, deep = b" " * 2 * MAX_BYTES + b"{}", b"[" * 100_000 + b"]" * 100_000
    many = b"[%b{}]" % (b"{}," * MAX_READINGS)
    with plant.under_load():
        _time_refusal(plant, "message size", lambda: publish(large))
        _time_refusal(plant, "readings in a message", lambda: publish(many))
        _time_refusal(plant, "message nesting", lambda: publish(deep))
        _time_refusal(plant, "packet size", announce_huge_packet)
        _time_refusal(plant, "body size", lambda: post(large))
        _time_refusal(plant, "body nesting", lambda: post(deep))
        _time_refusal(plant, "a row of a file", read_file)


def _time_refusal(plant: Plant, limit: str, refused: Callable[[], bool]) -> None:
    """A quick drill runs on busy machines, so it allows thirty seconds in place of one."""
    began = time.monotonic()
    if not refused():
        raise Breach(f"input past the limit on {limit} was not refused")
    seconds = time.monotonic() - began
    plant.remarks.append(f"{limit} refused in {seconds:.2f} s")
    if seconds > (30 if plant.quick else 1):
        raise Breach(f"the refusal for {limit} took {seconds:.1f} s")


def _stalled(port: int, greeting: bytes) -> socket.socket:
    line = socket.socket()
    line.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
    line.settimeout(PATIENCE)
    line.connect(("127.0.0.1", port))
    line.sendall(greeting)
    return line
