"""The load: simulated stations that number their readings and remember their verdicts."""

import json
import shutil
import socket
import sqlite3
import tempfile
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from daq.mqtt.topics import Topics
from pitchline.drills.processes import PATIENCE, pitchline, until

_THREAD = "M10x1.5-6g"  # its pitch diameter runs from 8.862 to 8.994
_FAIL_EVERY = 500


def gauged(number: int) -> tuple[float, str]:
    """A piece's size and machine. Each bad one has a machine, and so an alarm, of its own."""
    if number % _FAIL_EVERY == 20:
        return 9.0, f"machine-{number}"
    return round(8.92 + number * 7 % 17 / 1000, 3), "machine"


class CollectorStation:
    """A real `pitchline collect`, reading lines from a simulated gauge."""

    def __init__(self, name: str, folder: Path, broker_port: int) -> None:
        self.name, self.sent = name, 0
        self._outbox = folder / f"{name}.outbox"
        self._gauge = socket.create_server(("127.0.0.1", 0))
        self._gauge.settimeout(PATIENCE)
        self._line: socket.socket | None = None
        self._turn = threading.Lock()
        file = folder / f"{name}.toml"
        file.write_text(
            f'station = "{name}"\nbroker = "mqtt://127.0.0.1:{broker_port}"\n'
            '[[instrument]]\ndriver = "text"\ncolumns = ["serial", "value", "machine"]\n'
            f'port = "socket://127.0.0.1:{self._gauge.getsockname()[1]}"\n'
            f'reading = {{ part = "{name}", thread = "{_THREAD}", kind = "diameter" }}\n'
        )
        self.process = pitchline(folder / f"{name}.log", "collect", file)
        self._starts = 0

    def wait_ready(self) -> None:
        self._starts += 1
        self.process.wait_until(lambda: self.process.output.count("listening") >= self._starts)
        self._line, _ = self._gauge.accept()
        self._line.settimeout(PATIENCE)

    def send(self, count: int) -> None:
        with self._turn:
            assert self._line, "the collector is not ready"
            first, self.sent = self.sent, self.sent + count
            lines = ("{},{},{}\r".format(n, *gauged(n)) for n in range(first, self.sent))
            self._line.sendall("".join(lines).encode())

    def answered(self) -> set[int]:
        """By what the collector has printed: date, time, result, part, serial."""
        lines = (line.split() for line in self.process.output.splitlines())
        verdicts = (words for words in lines if words[2:3] in (["PASS"], ["FAIL"]))
        return {int(words[4]) for words in verdicts if len(words) > 5}

    def in_outbox(self) -> set[int]:
        """Of a killed collector. From a copy, so that it has to recover the file itself."""
        with tempfile.TemporaryDirectory(dir=self._outbox.parent) as folder:
            for file in self._outbox.parent.glob(f"{self._outbox.name}*"):
                shutil.copy(file, folder)
            with closing(sqlite3.connect(Path(folder, self._outbox.name))) as copy:
                bodies = copy.execute("SELECT body FROM entry").fetchall()
        return {int(json.loads(body)["serial"]) for (body,) in bodies}

    def close(self) -> None:
        self.process.stop()
        self._gauge.close()
        if self._line:
            self._line.close()


class PlainStation:
    """A plain QoS 1 publisher: a reading a message, forgotten once the broker has taken it."""

    def __init__(self, name: str, broker_port: int, clock_error: timedelta = timedelta()) -> None:
        self.name, self.sent = name, 0
        self.verdicts: list[dict[str, Any]] = []
        self._clock_error = clock_error
        self._turn = threading.Lock()
        self._subscribed = False
        self._client = client = Client(CallbackAPIVersion.VERSION2, name)
        client.on_connect = lambda *_: self._subscribe()
        client.on_subscribe = lambda *_: setattr(self, "_subscribed", True)
        client.on_disconnect = lambda *_: setattr(self, "_subscribed", False)
        client.on_message = self._receive
        client.reconnect_delay_set(1, 1)
        client.connect_async("127.0.0.1", broker_port)
        client.loop_start()

    def wait_ready(self) -> None:
        until(lambda: self._subscribed, f"{self.name} to connect")

    def send(self, count: int) -> None:
        with self._turn:
            first, self.sent = self.sent, self.sent + count
            for number in range(first, self.sent):
                value, machine = gauged(number)
                time = datetime.now(UTC) + self._clock_error
                reading = {"id": str(number), "serial": str(number), "time": time.isoformat()}
                reading |= {"part": self.name, "thread": _THREAD, "machine": machine}
                self.publish(json.dumps({**reading, "value": value}).encode())

    def publish(self, payload: bytes) -> None:
        self._client.publish(Topics().readings(self.name), payload, qos=1)

    def answered(self) -> set[int]:
        return {int(v["id"]) for v in self.verdicts.copy() if v["result"] != "rejected"}

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def _subscribe(self) -> None:
        self._client.subscribe(Topics().verdicts(self.name), qos=1)

    def _receive(self, _client: Client, _data: object, message: MQTTMessage) -> None:
        self.verdicts += json.loads(message.payload)
