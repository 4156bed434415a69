"""The register map of a station file, and the numbers that it finds in a device's words."""

import hashlib
import struct
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BaseModel, Field, field_validator, model_validator

from daq.drivers.port import Port
from daq.drivers.protocol import Hookup, LengthUnit
from daq.drivers.results import CHECKS, TURNS
from standards.wording import refuse_unknown

Table = Literal["holding", "input", "coil", "discrete"]
Words = Mapping[tuple[Table, int], int]

NUMBERS = ("nogo_turns", *TURNS, "value")
_RESULTS = (*CHECKS, *NUMBERS)
_NAMES = ("counter", "busy", "fault", "serial", *_RESULTS)
_FORMATS = {"uint16": ">H", "int16": ">h", "uint32": ">I", "int32": ">i", "float32": ">f"}
_SIGNED = ("l1", "l2", "l3", "value")


class Register(BaseModel):
    model_config = Hookup.model_config

    address: Annotated[int, Field(ge=0, le=65535)]
    table: Table = "holding"
    type: Literal["uint16", "int16", "uint32", "int32", "float32"] = "uint16"
    bit: Annotated[int, Field(ge=0, le=15)] | None = None
    scale: Annotated[float, Field(allow_inf_nan=False)] = 1
    passed: int = 1
    failed: int | None = None
    untested: int | None = None
    only_if: "Register | None" = None

    @model_validator(mode="before")
    @classmethod
    def _address_alone(cls, given: object) -> object:
        return {"address": given} if isinstance(given, int) else given

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.width > 1 and (self.is_bit or self.address == 65535):
            raise ValueError(f"a {self.type} needs two whole registers")
        if self.bit is not None and self.table in ("coil", "discrete"):
            raise ValueError("bit is for a register, not for a coil or a discrete input")
        if not self.scale:
            raise ValueError("scale cannot be 0")
        return self

    @property
    def is_bit(self) -> bool:
        return self.bit is not None or self.table in ("coil", "discrete")

    @property
    def width(self) -> int:
        return struct.calcsize(_FORMATS[self.type]) // 2

    @property
    def failure(self) -> int:
        return self.failed if self.failed is not None else 0 if self.is_bit else 2

    def places(self) -> Iterator[tuple[Table, int]]:
        yield from ((self.table, self.address + word) for word in range(self.width))
        if self.only_if:
            yield from self.only_if.places()

    def number(self, words: Words, low_first: bool) -> Decimal:
        """As the device holds it, before `scale`."""
        own = [words[self.table, self.address + word] for word in range(self.width)]
        if self.bit is not None:
            return Decimal(own[0] >> self.bit & 1)
        data = struct.pack(f">{self.width}H", *(own[::-1] if low_first else own))
        (number,) = struct.unpack(_FORMATS[self.type], data)
        # A float32 holds seven digits: 8.994 must not become 8.99400043, just past its limit.
        return Decimal(f"{number:.7g}" if self.type == "float32" else number)


class ModbusPort(Port):
    schemes: ClassVar[tuple[str, ...]] = ("socket", "tcp")
    own_keys: ClassVar[tuple[str, ...]] = (
        *("channel", "device", "poll", "registers", "word_order", "unit"),
        *("counter_min", "counter_max"),
    )

    framing: str = "8E1"
    device: Annotated[int, Field(ge=0, le=255)] = 1
    poll: Annotated[float, Field(ge=0.01)] = 0.2
    timeout: Annotated[float, Field(ge=0.01, le=60)] = 1
    registers: dict[str, Register]
    word_order: Literal["high-first", "low-first"] = "high-first"
    unit: LengthUnit | None = None
    counter_min: Literal[0, 1] = 0
    counter_max: Annotated[int, Field(ge=3)] | None = None
    _outbox: Path = Path("pitchline")

    @field_validator("registers", mode="before")
    @classmethod
    def _signed_by_default(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        signed = {}
        for name in given.keys() & _SIGNED:
            keys = given[name] if isinstance(given[name], dict) else {"address": given[name]}
            signed[name] = {"type": "int16", **keys}
        return given | signed

    @field_validator("registers")
    @classmethod
    def _whole_map(cls, registers: dict[str, Register]) -> dict[str, Register]:
        refuse_unknown(registers, _NAMES, "name")
        for name, register in registers.items():
            codes = {register.passed, register.failure, register.untested}
            if name in CHECKS and len(codes) < 3:
                raise ValueError(f"{name}: passed, failed and untested must differ")
        counter = registers.get("counter")
        if counter is None or counter.is_bit or counter.type == "float32":
            raise ValueError("counter is needed: a whole number that rises with each part")
        if registers.keys().isdisjoint(_RESULTS):
            raise ValueError(f"needs at least one of {', '.join(_RESULTS)}")
        return registers

    @property
    def memory(self) -> Path:
        """The file that remembers this counter."""
        counter = self.registers["counter"]
        which = repr((self.port, self.device, self.channel, counter.table, counter.address))
        return Path(f"{self._outbox}.modbus-{hashlib.sha256(which.encode()).hexdigest()[:8]}")

    def placed(self, home: Path, outbox: Path) -> Self:
        placed = self.model_copy()
        placed._outbox = outbox
        return placed

    def numbers(self, words: Words) -> dict[str, Decimal]:
        """By name, before `scale`, and without those that were not tested."""
        low_first = self.word_order == "low-first"
        numbers = {}
        for name, register in self.registers.items():
            number = register.number(words, low_first)
            tested = not register.only_if or register.only_if.number(words, low_first)
            if name == "counter":
                numbers[name] = Decimal(int(number) % 65536**register.width)
            elif tested and number != register.untested:
                numbers[name] = number
        return numbers
