from datetime import datetime

import pytest

from daq.files.dfq.characteristics import describe
from daq.files.dfq.values import read_values
from standards.errors import InputError

HEAD = "K0100 2\r\nK1001 stud\r\nK2002/1 PD\r\nK2002/2 Length\r\nK2142/0 mm\r\n"
TIED = {"planned": frozenset({("stud", "PD")})}


def values_of(path):
    return list(read_values(path, describe(path)))


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("testmeasures.dfq", (1, 2, 10)),
        ("basicDfq_singlePart_single*", (1, 1, 0)),
        ("basicDfq_singlePart_three*", (1, 3, 9)),
        ("basicDfq_threeParts*", (3, 9, 26)),
        ("multipleParts.dfq", (2, 2, 2)),
        ("characteristicHierarchy*", (2, 5, 4)),
        ("attributiveDfq*", (1, 2, 2)),
        ("*.dfd", (1, 3, 6)),
        ("*.dfx", (1, 3, 6)),
    ],
)
def test_other_programs_files_give_their_known_counts(reference, name, counts):
    [path] = (reference / "dfq").glob(name)
    found = describe(path)
    assert (len({each.part for each in found}), len(found), len(values_of(path))) == counts


def test_attribute_sample_sizes_are_in_thousandths(reference):
    [path] = (reference / "dfq").glob("attributiveDfq*")
    assert [value.sample() for value in values_of(path)] == [(1, 1), (8, 155)]


@pytest.mark.parametrize(
    "body",
    [
        "8,931\x140\x1402.03.2026/06:15:00\x14\x14#L1\x0f40\r\nK0014/1 007\r\n",
        "K0001/1 8.931E+0000\nK0001/2 40\nK0004/0 3/2/2026/6:15:00\nK0006/1 L1\nK0014/1 007",
        "K0001 8.931\x0f40\nK0001/1 0\nK0002/1 255\nK0004/1/1 2026-3-2/06:15\n"
        "K0006/1/1 L1\nK0014/1/1 007\n",
    ],
)
def test_each_notation_gives_the_same_reading(fields, body):
    assert fields(HEAD + body, "a.dfq", **TIED) == [
        {
            "time": datetime(2026, 3, 2, 6, 15).isoformat(),
            "part": "stud",
            "feature": "PD",
            "serial": "007",
            "lot": "L1",
            "value": 8.931,
            "element": "pitch",
            "unit": "mm",
        }
    ]


def test_a_bad_value_is_reported_by_its_place_and_the_rest_go_on(rows):
    found = rows(HEAD + "8.9x\x0f40\n0\x14256\x0f40\n8.93\x0f40\n", "a.dfq", **TIED)
    assert [(row.number, row.problem) for row in found] == [
        (1, "PD: value: '8.9x' is not a number"),
        (5, None),
    ]


def test_one_pieces_attribute_is_a_gauges_outcome_and_a_count_is_not(rows):
    text = "K2002/1 NOT GO\nK2004/1 1\n1000\x140\x140\n1000\x141\x140\n5000\x141\x140\n"
    good, bad, count = rows(text, "a.dfq", supplied={"thread": "M8-6H"})
    assert (good.fields["nogo_enters"], bad.fields["nogo_enters"]) == (False, True)
    assert "1 defects in 5 pieces" in count.problem


def test_a_thread_is_not_laid_on_every_characteristic(rows):
    with pytest.raises(InputError, match="--characteristic among /1 'PD' of 'stud', /2 'Length'"):
        rows(HEAD, "a.dfq", supplied={"thread": "M10-6g"})


def test_a_description_without_its_values_names_the_missing_file(rows):
    with pytest.raises(InputError, match=r"a\.dfx must lie beside it"):
        rows(HEAD, "a.dfd")
