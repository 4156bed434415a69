import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from standards.card import cards
from standards.catalog import limits
from standards.errors import InputError

QUARTER = "1/4-20 BSW (medium) external"
INCH_AND_QUARTER = "1 1/4-7 BSW (free) external"

SPELLINGS = {
    "M20x1.5-6g": ["M20x1,5-6g", "m20 × 1.5 – 6g", "M 20 X 1.50 6 g", "M20*1.5-6g6g-N"],
    "M10x1.5-6H": ["M10-6H", "M10 internal", "M10 6H/6g nut", "Ｍ１０－６Ｈ", "\tM10\u00a06H\n"],
    "M10x1.5-5G": ["m10-5G"],
    "M10x1-4g6g-L-LH": ["M10x1-4g6g-L-LH", "M10x1LH-4g6g-l", "M10x1 4g6g L, left hand"],
    "M16xPh3P1.5-6H": ["M16×Ph3 P1,5-6H", "m16 x ph3-p1.5 6H"],
    "1/4-20 UNC-2A": ["¼-20 unc 2a", '1/4" x 20 U.N.C. class 2A', ".250-20UNC-2A", "1/4-20-2A"],
    "1/2-20 UNF-2B": ["1/2 UNF-2B", "1/2-20 UNF-2A/2B nut", "0,5-20 NF-2B", "1/2-20 female"],
    "#10-32 UNF-3B-LH": ["10-32 UNF-3B LH", "No. 10-32-3B left hand", ".190-32 UNF 3b-lh"],
    "#1-64 UNC-2A": ["1-64 UNC-2A", "#1 UNC-2A"],
    "#4-40 UNC-2A": ["4-40 ext", "# 4 x 40 UNC-2A"],
    "#10-36 UNS-2A": ["10-36 UNS-2A"],
    '4"-40 UNS-2A': ["4.0-40 UNS-2A"],
    "1-8 UNC-2AG": ['1" UNC-2AG', "1-8 UN-2ag", "1.000-8 UNC-2AG"],
    "5/16-24 UNF-2A": [".312-24 UNF-2A", ".3125 UNF-2A"],
    "1 1/2-8 UN-2A": ["1-1/2-8UN-2A", "1.1/2 8 UN 2A", "1½ 8UN-2A"],
    "1/2-28 UNEF-3A": ["1/2 UNEF-3A"],
    "0.67-20 UNS-2B": [".670-20 UNS-2B"],
    "G1/2": ["g 1/2", 'G½"', "G1/2-14", "1/2 BSPP female"],
    "G1 1/4 A LH": ["G1¼A-LH", "G 1-1/4 a left hand", "G1.1/4 class A LH", "1 1/4 B.S.P.P. A LH"],
    QUARTER: [
        "1/4 in — 20 B.S.W. (medium) external thread",
        '¼" BSW medium male',
        "1/4″x20 bsw Medium, External, RH",
        "BSW 1/4 medium class external",
        ".25-20 BSW medium ext",
        "0,25 inch 20 tpi BSW medium ext",
        "1 / 4 - 20BSW medium ext",
    ],
    INCH_AND_QUARTER: [
        *("1¼ BSW free", "1-1/4-7 BSW free", "1.1/4 BSW free", "1 1/4 x 7 BSW free"),
        *("1¹/₄ BSW free", "1.25'' BSW free"),
    ],
    "2-4 1/2 BSW (normal) internal": ["2 BSW normal", "2-4.5 BSW normal", "2-4½ BSW normal"],
    "1/2-16 BSF LH (close) internal": ["1/2 in — 16 B.S.F., LH (close) internal thread"],
    "1/4-20 BSW (free) external after coating": ["1/4 BSW free, AFTER PLATING"],
    "3/8-18 NPTF-1 internal": ["3/8 nptf int", '⅜"-18 N.P.T.F.-1 female', "NPTF 3/8 internal"],
    "1-11 1/2 NPTF-1 external": [
        *("1-11½ NPTF ext", "1-11.5 NPTF 1 ext", "1-11-1/2 Dryseal NPTF ext", "NPTF 1 ext"),
    ],
}  # fmt: skip


@pytest.mark.parametrize("canonical", SPELLINGS)
def test_every_spelling_gives_the_canonical_form_which_parses_back(canonical):
    for typed in SPELLINGS[canonical]:
        assert limits(typed) == limits(canonical), typed
    assert limits(canonical).designation == canonical


@pytest.mark.parametrize(
    ("typed", "side", "says"),
    [
        ("1/2-13 BSW", None, "1/2 BSW has 12 tpi; 1/2-13 is UNC"),
        ("1/2-16 BSW", None, "1/2-16 is BSF"),
        ("13/16 BSW", None, "nearest are 3/4-10 and 7/8-9"),
        ("11/4 BSW free", None, "not a proper fraction"),
        ("1/0 BSW free", None, "not a proper fraction"),
        ("1/4 BSW", "external", r"needs a class \(close, medium or free\)"),
        ("1/4 BSW medium", None, "needs a side"),
        ("1/4 BSW free", "internal", "class free is external"),
        ("1/4 BSW free close", None, "more than one class"),
        ("M10", None, "needs a side"),
        ("1/2 UNF", None, "it is 1/2-20 UNF-2A or 1/2-20 UNF-2B"),
        ("M10-6H/6g", None, "needs a side"),
        ("M10-6g/6h", "external", "a fit pairs"),
        ("M10-6G", "external", "class 6G is internal"),
        ("M10-6g external", "internal", "the side given is internal"),
        ("M10-6g", "outer", "side must be external or internal"),
        ("M10-6E", None, "no position E"),
        ("M10-7g", None, "no grade 7 for the external major diameter"),
        ("M10-4g6h", None, "same letter"),
        ("M1-6H", None, "only 4 or 5"),
        ("M10x40-6g", None, "only at pitch 0.75, 1, 1.25 or 1.5"),
        ("M15-6g", None, "no coarse pitch"),
        ("M400x6-6g", None, "1 to 355"),
        ("M16xPh4P1.5-6g", None, "whole pitches"),
        ("M1O-6g", None, "write a metric thread like"),
        ("#1O-32", "external", "'1O-32' is not a size"),
        ("#7-32 UNC", "external", "the numbered sizes are"),
        ("1 UNC-2A", None, "write #1-64 or 1-8"),
        ("1/4-20", "external", "write 1/4-20 UNC or 1/4-20 BSW"),
        ("1-14", "external", "1-8 UNC, 1-12 UNF.*1-14 is UNS"),
        ("M10-6q", None, "no position q"),
        ("3/8-18", "external", "write 3/8-18 NPTF"),
        ("1/2-12 UNC-2A", None, "1/2 UNC has 13 tpi; 1/2-12 is BSW"),
        ("1/2-20 UNC-2A", None, "1/2-20 is UNF"),
        ("1-14 UNF-2A", None, "1 UNF has 12 tpi; 1-14 is UNS"),
        ("1/4-20 UNS-2A", None, "1/4-20 is UNC"),
        ("1/4 UN-2A", None, "1/4-20 UNC, 1/4-28 UNF or 1/4-32 UNEF"),
        ("1/4-2 UNS-2A", None, "no Unified thread"),
        ("1/4-20 UNC-2", "external", "no class: choose 1A"),
        ("1/4-28 UNJF-3A", None, "UNJ"),
        ("1/4-20 UNC", None, "needs a side"),
        ("1/2-13 NC5 HF", None, "limits.pitch_diameter in the plan"),
        ("M10x0.5-6g", None, "only at pitch 0.75, .* limits.pitch_diameter in the plan"),
        ("G1/2", "external", r"needs a class \(A or B\)"),
        ("G1/2 A", "internal", "class A is external"),
        ("G1/2 C", None, "class A or B"),
        ("G1/2-19", None, "has 14 tpi"),
        ("G9/16", None, "nearest are 1/2-14 and 5/8-14"),
        ("1/2 BSP", None, "parallel or taper"),
        ("Rc1/2", None, "ISO 7-1"),
        ("3/8-18 NPT", "external", "another thread"),
        ("3/8-19 NPTF", "external", "has 18 tpi"),
        ("3/8-18 NPTF-3", "external", "NPTF-1 and NPTF-2"),
        ("NPTF-1 1/4", "external", "write a Dryseal thread like"),
        ("", None, "unknown thread"),
        (None, None, "must be text"),
        pytest.param("M" + "1" * 1_000_000, None, "at most 200 characters", id="long"),
    ],
)
def test_a_wrong_or_open_designation_is_refused_with_the_cause(typed, side, says):
    with pytest.raises(InputError, match=says):
        limits(typed, side)


def test_the_side_picks_from_a_fit_and_gives_the_default_class():
    assert limits("M10-5H/4h", "external").thread_class == "4h"
    assert limits("M10-5H/4h", "internal").thread_class == "5H"
    assert limits("M10", "external").thread_class == "6g"


PIECES = st.sampled_from(
    [
        *("M", "M10", "x", "Ph", "P", "6g", "6H", "BSW", "BSF", "NPTF", "LH", "ext", "free"),
        *(
            "G",
            "A",
            "#",
            "UNC",
            "UNS",
            "UN",
            "2A",
            "3B",
            "5",
            "BSPP",
            "Whit.",
            "trunc",
            "NPSF",
            "20",
        ),
        *("0", "1", "2", "1.5", "1/4", "½", "²", "٣", "9" * 40, "/", "-", ".", ",", " ", '"'),
        *("\0", "\ud800", "ſ", "İ"),
    ]
)


@settings(max_examples=600)
@given(st.lists(PIECES, max_size=8).map("".join) | st.text(), st.sampled_from([None, "internal"]))
def test_any_text_is_either_refused_or_parses_back(typed, side):
    try:
        classes = [card.limits for card in cards(typed, side)]
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert all(limits(found.designation) == found for found in classes)
