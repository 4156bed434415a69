"""A pymodbus server that stands in for a thread verifier."""

import asyncio
import os
from contextlib import asynccontextmanager

from pymodbus.framer import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from tests.rig.waiting import free_port


class Plc:
    """Device 1, with 16 registers. `on_read` is called with the address before each answer."""

    def __init__(self):
        self.words = [0] * 16
        self.reads = 0
        self.on_read = lambda address: None
        self.number = free_port()

    async def _answer(self, _function, start, address, _count, registers, _values):
        self.reads += 1
        self.on_read(address)
        registers[: 16 - start] = self.words[start:]

    @classmethod
    @asynccontextmanager
    async def serve(cls, scheme="tcp"):
        plc = cls()
        plc.port = f"{scheme}://127.0.0.1:{plc.number}"
        block = SimData(0, count=16, values=0, datatype=DataType.REGISTERS)
        server = ModbusTcpServer(
            SimDevice(1, [block], action=plc._answer),
            framer=FramerType.SOCKET if scheme == "tcp" else FramerType.RTU,
            address=("127.0.0.1", plc.number),
            ignore_missing_devices=True,
        )
        await server.serve_forever(background=True)
        try:
            yield plc
        finally:
            await server.shutdown()

    @classmethod
    @asynccontextmanager
    async def on_terminal(cls, terminal):
        """RTU at the far end of a pseudo-terminal."""
        loop, near = asyncio.get_running_loop(), terminal._near
        async with cls.serve("socket") as plc:
            reader, writer = await asyncio.open_connection("127.0.0.1", plc.number)

            async def relay():
                while data := await reader.read(256):
                    terminal.send(data)

            def unplug():
                loop.remove_reader(near)
                answers.cancel()
                terminal.unplug()

            loop.add_reader(near, lambda: writer.write(os.read(near, 256)))
            answers, plc.unplug = asyncio.create_task(relay()), unplug
            try:
                yield plc
            finally:
                unplug()
                writer.close()
