import socket

from daq.listener import listen


def test_an_accepted_connection_sends_without_waiting_for_acknowledgements():
    with listen("127.0.0.1", 0, "--port") as listener:
        client = socket.create_connection(listener.getsockname())
        with client, listener.accept()[0] as accepted:
            assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
