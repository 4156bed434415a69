from datetime import UTC, datetime, timedelta
from urllib.parse import unquote

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from daq.sparkplug.names import level
from daq.sparkplug.payload import DataType, Metric, asks_for_rebirth, encode

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def test_a_historical_double_gives_the_known_bytes():
    time = EPOCH + timedelta(milliseconds=1)
    payload = encode(time, [Metric("pd", DataType.DOUBLE, 9.026, time, historical=True)], 3)
    assert payload.hex() == "080112130a0270641801200a2801695a643bdf4f0d22401803"


def test_a_time_before_1970_is_sent_as_zero():
    assert encode(EPOCH - timedelta(days=1), [], None).hex() == "0800"


@pytest.mark.parametrize("junk", [b"", b"\xff" * 9, b'{"rebirth": true}', b"\x12\x03\n\x01\xff"])
def test_junk_asks_for_no_rebirth(junk):
    assert not asks_for_rebirth(junk)


@given(st.text("aF2%/+# \x00\n\xa0é×", min_size=1))
@example("a%2Fb")
@example(" 3/8 #1+\x00 ")
def test_a_name_is_one_level_from_which_it_can_be_read_back(name):
    written = level(name)
    assert unquote(written) == name
    assert written.isprintable() and written == written.strip() and not set(written) & set("/+#")
