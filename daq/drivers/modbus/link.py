"""Asking a device for its words. pymodbus makes and checks the frames; the port is ours."""

import asyncio
from collections.abc import Iterable
from itertools import groupby

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.bit_message import ReadCoilsRequest, ReadDiscreteInputsRequest
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

from daq.drivers.modbus.registers import ModbusPort, Table, Words
from daq.drivers.port import Streams, receive

_REQUESTS: dict[Table, type[ModbusPDU]] = {
    "holding": ReadHoldingRegistersRequest,
    "input": ReadInputRegistersRequest,
    "coil": ReadCoilsRequest,
    "discrete": ReadDiscreteInputsRequest,
}
_LONGEST_ANSWER = 1024
_GAP_BITS = 39  # RTU frames lie three and a half characters apart.


class DeviceError(Exception):
    """One device gave no words. Others on its line may still."""


class Silence(DeviceError):
    pass


class Link:
    def __init__(self, streams: Streams, port: ModbusPort) -> None:
        self._reader, self._writer = streams
        self._port = port
        self._tcp = port.port.startswith("tcp://")
        self._framer = (FramerSocket if self._tcp else FramerRTU)(DecodePDU(False))
        self._transaction = 0

    async def read(self, device: int, places: Iterable[tuple[Table, int]]) -> Words:
        """One request for each run of neighbours: the addresses between may not exist."""
        words: dict[tuple[Table, int], int] = {}
        ordered = enumerate(sorted(set(places)))
        for (table, _), group in groupby(ordered, lambda at: (at[1][0], at[1][1] - at[0])):
            run = [place for _, place in group]
            request = _REQUESTS[table](dev_id=device, address=run[0][1], count=len(run))
            answer = await self._ask(request)
            where = f"{table} address {request.address}"
            if answer.isError():
                raise DeviceError(
                    f"device {device} refuses {where} (exception {answer.exception_code}); "
                    "addresses count from 0"
                )
            bits = table in ("coil", "discrete")
            values = [*map(int, answer.bits[: len(run)])] if bits else answer.registers
            if answer.function_code != request.function_code or len(values) != len(run):
                raise DeviceError(f"device {device} gave a wrong answer for {where}")
            words.update(zip(run, values, strict=True))
        return words

    async def _ask(self, request: ModbusPDU) -> ModbusPDU:
        clock = asyncio.get_running_loop().time
        if self._tcp:
            request.transaction_id = self._transaction = self._transaction % 65535 + 1
        else:
            # An RTU answer does not say which request it is for, so a late one is dropped here.
            await receive(self._reader, clock() + max(_GAP_BITS / self._port.baud, 0.002))
        self._writer.write(self._framer.buildFrame(request))
        until = clock() + self._port.timeout
        data = b""
        while len(data) < _LONGEST_ANSWER and clock() < until:
            data += await receive(self._reader, until)
            try:
                used, answer = self._framer.handleFrame(
                    data, request.dev_id, request.transaction_id
                )
            except ModbusException:
                break
            if answer:
                return answer
            data = data[used:] if self._tcp else data
        what = "gives no readable answer" if data else "does not answer"
        raise Silence(f"device {request.dev_id} {what}")
