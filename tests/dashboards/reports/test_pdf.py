import io
import re
from zoneinfo import ZoneInfo

import pytest
from fontTools.ttLib import TTFont

from dashboards.reports import glyphs, pdf
from dashboards.reports.document import Banner, Document, Facts, Letterhead, Table, Text
from dashboards.reports.folder import file_name
from tests.rig.pdf import pages_of, text_of

HEAD = Letterhead(ZoneInfo("UTC"))


def written(*blocks):
    return pdf.write(Document("Title", "Subject", blocks), HEAD)


def test_a_long_table_keeps_every_row_under_repeated_headings_on_numbered_pages():
    rows = [(f"row{n}", "wraps " * (n % 7 * 9)) for n in range(200)]
    pages = pages_of(written(Table(("Serial", "Remark"), rows)))
    assert len(pages) > 3
    for number, page in enumerate(pages, 1):
        assert "Serial Remark" in page
        assert f"Page {number} of {len(pages)}" in page
    assert re.findall(r"row\d+", " ".join(pages)) == [name for name, _ in rows]


def test_text_taller_than_a_page_runs_on():
    long = "word " * 2500
    table = Table(("A",), [("first",), (long,), ("last",)])
    text = text_of(written(table, Facts({"Name": long}), Banner("Note", "warn", long)))
    assert text.count("word") == 7500
    assert "last" in text


@pytest.mark.parametrize(
    "typed", ['<b>"Ø10" $x$ / 螺纹', "&amp; <img src='x'/>", "나사ねじ🔩\U000f0001"]
)
def test_any_text_reads_back_as_typed(typed):
    blocks = (Text(typed), Facts({"Name": typed}), Table(("A",), [(typed,)]))
    content = pdf.write(Document("Title", typed, blocks), Letterhead(HEAD.zone, typed))
    assert text_of(content).count(typed) == 7


def test_control_characters_become_spaces():
    assert "a b c" in text_of(written(Text("a\x00b\ud800c")))


def test_a_borrowed_letter_has_its_own_shape_and_one_that_no_font_has_is_marked():
    # The fonts that come with matplotlib have the first.
    font = TTFont(io.BytesIO(glyphs.borrowed_font("ℊ\U000f0001", "Test")))
    shapes = {name: list(font["glyf"][name].coordinates) for name in font.getGlyphOrder()}
    assert shapes["uF0001"] == shapes[".notdef"] != shapes["u210A"] != []


def test_names_that_differ_get_safe_files_that_differ():
    names = {file_name("lot", name) for name in ("a/b", "a b", "../a-b", "螺", "纹", "a" * 200)}
    assert len(names) == 6
    assert all(re.fullmatch(r"[\w-]{1,80}\.pdf", name, re.ASCII) for name in names)
