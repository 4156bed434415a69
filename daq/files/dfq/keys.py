"""The keys and marks of the Q-DAS transfer format, for reading and for writing."""

from enum import IntEnum


class Key(IntEnum):
    VALUE = 1
    STATUS = 2
    TIME = 4
    EVENTS = 5
    BATCH = 6
    CAVITY = 7
    OPERATOR = 8
    TEXT = 9
    MACHINE = 10
    PARAMETER = 11
    GAUGE = 12
    SERIAL = 14
    SAMPLE_SIZE = 20
    DEFECTS = 21
    CHARACTERISTIC_COUNT = 100
    PART_NUMBER = 1001
    PART_NAME = 1002
    NUMBER = 2001
    NAME = 2002
    TYPE = 2004
    DECIMALS = 2022
    LOWER = 2110
    UPPER = 2111
    UNIT = 2142
    SUBGROUP_SIZE = 8500


VALUE_KEYS = range(1, 100)
PART_KEYS = range(1000, 2000)
CHARACTERISTIC_KEYS = range(2000, 3000)

BETWEEN_CHARACTERISTICS = "\x0f"
BETWEEN_FIELDS = "\x14"
BATCH_MARK = "#"

_CONTEXT = (
    Key.STATUS,
    Key.TIME,
    Key.EVENTS,
    Key.BATCH,
    Key.CAVITY,
    Key.OPERATOR,
    Key.MACHINE,
    Key.PARAMETER,
    Key.GAUGE,
)
VARIABLE_ROW = (Key.VALUE, *_CONTEXT)
ATTRIBUTE_ROW = (Key.SAMPLE_SIZE, Key.DEFECTS, None, *_CONTEXT)

ATTRIBUTE_TYPES = ("1", "6")
"""A count of bad pieces, and a sheet of defects."""
NO_MEASUREMENT = ("255", "256")
SAMPLE_SIZE_FACTOR = 1000
