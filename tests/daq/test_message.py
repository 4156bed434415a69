import json

import pytest

from daq.message import MAX_DEPTH, decode, encode
from standards.errors import InputError


@pytest.mark.parametrize("text", ["plain", "Ø 10 µm", "half a pair \ud800", "NaN", "a\0b"])
def test_any_text_is_encoded_in_ascii_and_comes_back(text):
    content = {text: [text, 1e-5, 10**30, None, True]}
    assert json.loads(encode(content).decode("ascii")) == content


@pytest.mark.parametrize("number", ["nan", "inf", "-inf"])
def test_what_is_no_number_is_not_encoded(number):
    with pytest.raises(ValueError, match="Out of range"):
        encode({"value": float(number)})


def test_deep_nesting_is_refused_among_entries_that_have_no_brackets():
    deep = "[" * MAX_DEPTH + "]" * MAX_DEPTH
    with pytest.raises(InputError, match="nested"):
        decode(f"[{'1,' * 100}{deep}]".encode())
