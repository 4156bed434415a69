"""From a device's numbers to frames: what a change of its counter means."""

import uuid
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

from daq.drivers.modbus.registers import NUMBERS, ModbusPort
from daq.drivers.protocol import Frame, Meaning
from daq.drivers.results import CHECKS, readings


def cycle_frames(port: ModbusPort, last: int, numbers: Mapping[str, Decimal]) -> list[Frame]:
    """The part that the device shows now, then a fault for any that passed unseen since `last`."""
    counter = int(numbers["counter"])
    highest = port.counter_max or 65536 ** port.registers["counter"].width - 1
    span = highest - port.counter_min + 1
    step = counter - last if counter > last else counter - last + span
    moved = f"the counter went from {last} to {counter}"
    if counter == 0 and (step != 1 or port.counter_min):
        # After a reset the registers hold an old part, or none.
        return [_fault(port, f"{moved}: it was reset, and parts just before may be missed")]
    if counter < last and not 0 < step <= span // 2:
        missed, moved = counter - 1, f"{moved}, so it was reset"
    else:
        missed = step - 1
    frames = _part(
        port, numbers, {"cycle": counter} | ({"missed_before": missed} if missed else {})
    )
    if missed:
        frames.append(_fault(port, f"{missed} part{'s' * (missed > 1)} missed: {moved}"))
    return frames


def _part(port: ModbusPort, numbers: Mapping[str, Decimal], cycle: dict[str, int]) -> list[Frame]:
    raw = " ".join(f"{name}={number}" for name, number in numbers.items()).encode()
    try:
        results, value = _results(port, numbers)
    except ValueError as error:
        return [_fault(port, f"part {cycle['cycle']} gave no reading: {error}", raw)]
    fields: dict[str, object] = {"time": datetime.now(UTC).isoformat(), **cycle}
    if "serial" in numbers:
        fields["serial"] = str(numbers["serial"])
    shared = Frame(Meaning.READING, raw, port.channel, unit=port.unit, fields=fields)
    # Random, because the counter comes round again.
    return [
        replace(frame, id=uuid.uuid4().hex) if frame.meaning is Meaning.READING else frame
        for frame in readings(shared, value, results)
    ]


def _results(
    port: ModbusPort, numbers: Mapping[str, Decimal]
) -> tuple[dict[str, object], Decimal | None]:
    if numbers.get("fault"):
        raise ValueError(f"fault code {numbers['fault']}")
    results: dict[str, object] = {}
    value = None
    for name, number in numbers.items():
        register = port.registers[name]
        if not number.is_finite():
            raise ValueError(f"{name} is not a number")
        if name in CHECKS:
            if number in (register.passed, register.failure):
                results[f"{name}_enters"] = (number == register.passed) == (name == "go")
            elif number or register.untested is not None:
                raise ValueError(f"{name} holds {number}, which is neither passed nor failed")
        elif name in NUMBERS:
            scaled = number * Decimal(str(register.scale))
            if name == "value":
                value = scaled
            else:
                results[name] = float(scaled)
    return results, value


def _fault(port: ModbusPort, text: str, raw: bytes = b"") -> Frame:
    return Frame(Meaning.FAULT, raw, port.channel, text=text)
