"""Sparkplug B payloads, from a description of the few protobuf fields that we use."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import IntEnum
from typing import Any

from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.descriptor_pool import DescriptorPool
from google.protobuf.message import DecodeError
from google.protobuf.message_factory import GetMessageClass

REBIRTH = "Node Control/Rebirth"

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_REPEATED = {"metrics", "keys", "values"}
# Each field's number, and its type or the name of its message.
_MESSAGES: dict[str, dict[str, tuple[int, Any]]] = {
    "Payload": {
        "timestamp": (1, Field.TYPE_UINT64),
        "metrics": (2, "Metric"),
        "seq": (3, Field.TYPE_UINT64),
    },
    "Metric": {
        "name": (1, Field.TYPE_STRING),
        "timestamp": (3, Field.TYPE_UINT64),
        "datatype": (4, Field.TYPE_UINT32),
        "is_historical": (5, Field.TYPE_BOOL),
        "is_null": (7, Field.TYPE_BOOL),
        "properties": (9, "PropertySet"),
        "int64": (11, Field.TYPE_INT64),
        "double": (13, Field.TYPE_DOUBLE),
        "boolean": (14, Field.TYPE_BOOL),
        "string": (15, Field.TYPE_STRING),
    },
    "PropertySet": {"keys": (1, Field.TYPE_STRING), "values": (2, "PropertyValue")},
    "PropertyValue": {"type": (1, Field.TYPE_UINT32), "string": (8, Field.TYPE_STRING)},
}


class DataType(IntEnum):
    """Each is named after the field of `Metric` that holds its value."""

    INT64 = 4
    DOUBLE = 10
    BOOLEAN = 11
    STRING = 12


@dataclass(frozen=True, slots=True)
class Metric:
    name: str
    type: DataType
    value: float | str | None
    time: datetime
    historical: bool = False
    unit: str | None = None


def _payload_class() -> Any:
    file = FileDescriptorProto(name="sparkplug.proto", syntax="proto2")
    for message_name, fields in _MESSAGES.items():
        message = file.message_type.add(name=message_name)
        for name, (number, kind) in fields.items():
            label = Field.LABEL_REPEATED if name in _REPEATED else Field.LABEL_OPTIONAL
            field = message.field.add(name=name, number=number, label=label)
            if isinstance(kind, str):
                field.type, field.type_name = Field.TYPE_MESSAGE, f".{kind}"
            else:
                field.type = kind
    pool = DescriptorPool()
    pool.AddSerializedFile(file.SerializeToString())
    return GetMessageClass(pool.FindMessageTypeByName("Payload"))


_Payload = _payload_class()


def encode(time: datetime, metrics: Iterable[Metric], seq: int | None) -> bytes:
    """Only a node's death has no `seq`."""
    payload = _Payload(timestamp=_milliseconds(time), seq=seq)
    for metric in metrics:
        entry = payload.metrics.add(
            name=metric.name, timestamp=_milliseconds(metric.time), datatype=metric.type
        )
        if metric.historical:
            entry.is_historical = True
        if metric.unit:
            entry.properties.keys.append("engUnit")
            entry.properties.values.add(type=DataType.STRING, string=metric.unit)
        if metric.value is None:
            entry.is_null = True
        else:
            setattr(entry, metric.type.name.lower(), metric.value)
    return bytes(payload.SerializeToString())


def asks_for_rebirth(command: bytes) -> bool:
    """False for junk."""
    try:
        metrics = _Payload.FromString(command).metrics
    except (DecodeError, UnicodeDecodeError):
        return False
    return any(metric.name == REBIRTH and metric.boolean for metric in metrics)


def _milliseconds(time: datetime) -> int:
    return max(0, (time - _EPOCH) // timedelta(milliseconds=1))  # the field has no sign
