"""What people type in a cell: numbers, fractions, outcomes and blanks."""

import re
import unicodedata
from fractions import Fraction

from daq.files.options import DecimalMark
from daq.files.units import Measure, unit_named
from standards.errors import InputError

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_KEPT_AS_TEXT = re.compile(r"=\"(.*)\"|'([-+]?\d[^']*)")
_BLANKS = frozenset(("", "-", "--", "–", "—", "n/a", "#n/a", "null", "\\n"))

_VULGAR = re.compile("[¼-¾⅐-⅞]")
_SIGNS = str.maketrans("−–⁄’", "--/'")
_QUANTITY = re.compile(r"([-+]?) ?([\d.,][\d.,'/ -]*?(?:[eE][-+]?\d{1,3})?) ?(\D*)")
_FRACTION = re.compile(r"(?:(\d+)(?: +| ?- ?))?(\d+) ?/ ?(\d+)")
_GROUPED = {
    DecimalMark.POINT: re.compile(r"[1-9]\d{0,2}(?:[, ']\d{3})+(?:\.\d*)?"),
    DecimalMark.COMMA: re.compile(r"[1-9]\d{0,2}(?:[. ']\d{3})+(?:,\d*)?"),
}
_PLAIN = re.compile(r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,2})?")


UNCALCULATED = "#UNCALCULATED!"
_FAULTS = frozenset(("#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"))
_DATE_LIKE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[-. ]+[A-Z][a-zä]{2}|[A-Z][a-zä]{2}[- ]\d\d?")


class Exact(str):
    """A number that the file holds as one: its point is a decimal point in any locale."""


def check_calculated(cell: str) -> None:
    if cell == UNCALCULATED:
        raise InputError("a formula with no saved result; open the workbook and save it again")
    if cell in _FAULTS:
        raise InputError(f"the formula gives {cell}")


def _meanings(true: str, false: str) -> dict[str, bool]:
    return dict.fromkeys(true.split(","), True) | dict.fromkeys(false.split(","), False)


TRUTH = _meanings(
    "true,yes,y,t,1,1.0,wahr,ja,vrai,oui,verdadero,sí,si,vero",
    "false,no,n,f,0,0.0,falsch,nein,faux,non,falso",
)
PASSED = _meanings(
    "ok,o.k,pass,passed,good,accept,accepted,io,i.o,✓,✔",
    "nok,n.o.k,not ok,ng,fail,failed,bad,reject,rejected,nio,n.i.o,✗,✘",
)
_ENTERED = _meanings("enters,entered", "does not enter,did not enter,no entry")


def clean(cell: str) -> str:
    """Without padding, invisible marks, and the `="007"` or `'007` that guards text in Excel."""
    if type(cell) is Exact:
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE).replace("\xa0", " "))
    cell = cell.strip()
    if cell.startswith(("=", "'")) and (guarded := _KEPT_AS_TEXT.fullmatch(cell)):
        return guarded[1] or guarded[2] or ""
    return cell


def is_blank(cell: object, *, name: bool = False) -> bool:
    """Whether a cell says that it holds nothing. As a `name`, NA may be someone's initials."""
    if not isinstance(cell, str):
        return cell is None
    word = cell.strip().lower()
    return word in _BLANKS or (word == "na" and not name)


def parse_quantity(cell: str, decimal: DecimalMark | None) -> tuple[Fraction, Measure | None]:
    """`10,230 mm`, `-1/2` or `1¼`. With no `decimal`, a lone point or comma is the decimal mark."""
    if type(cell) is Exact:
        decimal = None
    text = cell.replace("º", "°")
    if not text.isascii():
        # Left to NFKC, 1¼ would become 11/4.
        text = unicodedata.normalize("NFKC", _VULGAR.sub(r" \g<0>", text)).translate(_SIGNS)
    found = _QUANTITY.fullmatch(" ".join(text.split())) if len(text) < 60 else None
    if found:
        size, unit = _size(found[2], decimal), unit_named(found[3])
        if size is not None and (unit or not found[3]):
            return -size if found[1] == "-" else size, unit
    check_calculated(cell)
    if _DATE_LIKE.fullmatch(cell):
        raise InputError(
            f"{cell[:60]!r} is a date, not a number; a spreadsheet makes one of 1/2 or 1.2, "
            "so format the column as text and type the value again"
        )
    hint = f" with a decimal {decimal}" if decimal else ""
    raise InputError(f"{cell[:60]!r} is not a number{hint}")


def _size(digits: str, decimal: DecimalMark | None) -> Fraction | None:
    if fraction := _FRACTION.fullmatch(digits):
        whole, above, below = (int(part or 0) for part in fraction.groups())
        # 11/4 is more likely 1 1/4 without its space than two and three quarters.
        return whole + Fraction(above, below) if above < below else None
    plain = _PLAIN.fullmatch(digits)
    for mark in [decimal] if decimal else [] if plain else list(DecimalMark):
        if _GROUPED[mark].fullmatch(digits):
            group = r"[, ']" if mark is DecimalMark.POINT else r"[. ']"
            return Fraction(re.sub(group, "", digits).replace(",", "."))
    if not plain or (decimal and ("," if decimal is DecimalMark.POINT else ".") in digits):
        return None
    return Fraction(digits.replace(",", "."))


def _word(cell: object) -> str:
    return unicodedata.normalize("NFKC", str(cell)).strip().lower().removesuffix(".")


def parse_truth(cell: object) -> bool:
    word = _word(cell)
    answer = TRUTH.get(word, _ENTERED.get(word))
    if answer is None:
        raise InputError(f"{str(cell)[:60]!r} is neither yes nor no")
    return answer


def parse_entry(cell: object, heading: str, gauge: str) -> bool:
    """Whether the gauge (`go` or `nogo`) entered, from a cell that says how its check ended."""
    word = _word(cell)
    if word in _ENTERED:
        return _ENTERED[word]
    if word in PASSED:
        return PASSED[word] == (gauge == "go")
    if word in TRUTH:
        raise InputError(
            f"{cell!r} could mean that the gauge entered or that the check passed; write OK or "
            f'NOK, or add --map "{heading}={gauge}_enters" if it means that the gauge entered'
        )
    raise InputError(f"{str(cell)[:60]!r} is not OK, NOK, pass or fail")
