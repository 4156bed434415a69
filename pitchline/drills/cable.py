"""A TCP relay that stands in for a station's network cable."""

import selectors
import socket
import threading
from contextlib import suppress


class Cable:
    def __init__(self, to_port: int) -> None:
        self._to = ("127.0.0.1", to_port)
        self._server = socket.create_server(("127.0.0.1", 0))
        self.port = self._server.getsockname()[1]
        self.plugged = True
        """While it is False, connections are cut and what is in them is lost."""
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self) -> None:
        self.plugged = False
        self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                near, _ = self._server.accept()
                threading.Thread(target=self._relay, args=(near,), daemon=True).start()

    def _relay(self, near: socket.socket) -> None:
        with (
            suppress(OSError),
            near,
            socket.create_connection(self._to) as far,
            selectors.DefaultSelector() as ends,
        ):
            ends.register(near, selectors.EVENT_READ, (near, far))
            ends.register(far, selectors.EVENT_READ, (far, near))
            while self.plugged:
                for key, _ in ends.select(0.1):
                    source, sink = key.data
                    if not (data := source.recv(1 << 16)):
                        return
                    sink.sendall(data)
