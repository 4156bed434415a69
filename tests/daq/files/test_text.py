import pytest

from daq.files import read_text
from standards.errors import InputError

TEXT = "part,l1\nGröße ½,1¼\n"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_common_encodings_and_line_ends_give_the_same_text(save, encoding, line_end):
    assert read_text(save(TEXT.replace("\n", line_end).encode(encoding))) == TEXT


def test_an_assumed_code_page_is_announced_once(save, caplog):
    path = save(TEXT.encode("cp1252"))
    read_text(path)
    read_text(path)
    assert caplog.text.count("read as Windows-1252") == 1


def test_legacy_rows_added_to_a_utf8_file_spoil_neither(save):
    assert (
        read_text(save("Prüfung\n".encode() + "Qualité\n".encode("cp1252"))) == "Prüfung\nQualité\n"
    )


@pytest.mark.parametrize(("name", "encoding"), [("ねじ軸", "cp932"), ("Шпилька", "cp1251")])
def test_another_code_page_must_be_named(save, name, encoding):
    path = save(f"part\n{name}\n".encode(encoding))
    with pytest.raises(InputError, match=r"line 2 .* --encoding"):
        read_text(path)
    assert read_text(path, encoding) == f"part\n{name}\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04rest", "workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a text file"),
        ("l1\n1".encode("utf-16")[:-1], "damaged"),
    ],
)
def test_what_is_not_text_is_refused(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_text(save(content))


def test_a_missing_file_a_folder_and_an_unknown_encoding_are_bad_input(save, tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: No such file"):
        read_text(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="not a file"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="'klingon' is not an encoding"):
        read_text(save("x"), "klingon")
