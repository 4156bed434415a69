import pytest

from daq.files import DecimalMark, FileOptions, read_column
from standards.errors import InputError


@pytest.fixture
def values(save):
    def read(content, name="flow", file="a.csv", **options):
        found = read_column(save(content, file), name, FileOptions(**options))
        return [row.problem or row.fields[name] for row in found]

    return read


def test_any_column_is_found_below_a_title_whatever_its_case_and_unit(values):
    assert values("Flow\n\nBatch;FLOW (mm)\n1;49,6\n2;47,6\n") == [49.6, 47.6]


def test_gaps_keep_their_place_and_a_bad_cell_is_named(values):
    found = values("n,flow\n1,10\n2,\n3,n/a\n4,x\n5,20\n")
    assert found == [10, None, None, "flow: 'x' is not a number", 20]


def test_a_key_of_json_is_a_column(values):
    assert values('[{"flow": 1.234}, {}, {"flow": NaN}]', file="a.json") == [1.234, None, None]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("n,flow\n1,74.030\n", [74.03]),
        ("n;flow\n1;74,030\n", [74.03]),
        ("flow\n1,234\n1,23\n", [1.234, 1.23]),
        ("flow\n1,234\n987\n1,234.5\n", [1234, 987, 1234.5]),
        ("flow\n1.234\n987\n987,5\n", [1234, 987, 987.5]),
    ],
)
def test_the_file_shows_which_mark_is_decimal(values, content, expected):
    assert values(content) == expected


@pytest.mark.parametrize("content", ['n,flow\n1,"1,234"\n', "n;flow\n1;1,234\n2;987\n"])
def test_decimals_or_thousands_is_not_guessed(values, content):
    with pytest.raises(InputError, match=r"row 2: .* --decimal"):
        values(content)
    assert values(content, decimal=DecimalMark.POINT)[0] == 1234
    assert values(content, decimal=DecimalMark.COMMA)[0] == 1.234


@pytest.mark.parametrize(
    ("content", "file"), [("a,b\n1,2\n", "a.csv"), ('{"a":1,"b":2}', "a.json")]
)
def test_a_missing_column_lists_those_that_are_there(values, content, file):
    with pytest.raises(InputError, match=r"no column is headed 'flow' \(found 'a', 'b'\)"):
        values(content, file=file)


def test_two_columns_of_one_name_are_refused(values):
    with pytest.raises(InputError, match="2 columns"):
        values("flow,flow\n1,2\n")
