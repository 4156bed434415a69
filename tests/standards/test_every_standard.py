"""What holds whatever the standard."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pitchline
from standards.card import cards
from standards.catalog import limits, read_designation
from standards.dryseal import tables as dryseal
from standards.pipe.thread import sizes as pipe_sizes
from standards.plan import FeaturePlan, parse_plan
from standards.reading import parse_reading
from standards.scoring import score
from standards.terms import Element
from standards.unified.series import listed, size_name
from standards.unified.thread import CLASSES
from standards.whitworth import tables as whitworth
from standards.wording import mixed

INCH = Decimal("25.4")


def joined(*parts):
    return st.tuples(*map(st.sampled_from, parts)).map(" ".join)


BRITISH = ["close ext", "medium ext", "free", "close int", "medium int", "normal"]
UNIFIED = [f"{size_name(d)}-{mixed(tpi)} {row.series}" for (d, tpi), row in listed().items()]
WHITWORTH = [f"{mixed(d)} {name}" for name in ("BSW", "BSF") for d in whitworth.sizes(name)]
PARALLEL = st.one_of(
    joined(["M3", "M10", "M10x1", "M16xPh3P1.5", "M64"], ["6g", "4h", "4g6g", "6H", "7G"]),
    joined(UNIFIED, CLASSES),
    joined(["1-14 UNS", "#10-36 UNS", "0.67-20 UNS"], CLASSES),
    joined([f"G{mixed(size)}" for size in pipe_sizes()], ["", "A", "B"]),
    joined(WHITWORTH, BRITISH),
    joined(["1.25-12 Whit. S.", "0.67-20 Whit.", "1/2 BSF trunc."], BRITISH),
)
DRYSEAL = joined(
    [f"{mixed(size)} {series}" for series in dryseal.Series for size in dryseal.sizes(series)],
    ["internal"],
)
THREADS = st.tuples(PARALLEL | DRYSEAL, st.sampled_from(["", " LH"])).map("".join)


@settings(max_examples=250)
@given(THREADS, st.sampled_from(["mm", "in"]))
def test_a_value_on_a_limit_passes_and_one_step_outside_fails(thread, unit):
    own = limits(thread)
    plan = FeaturePlan(thread=thread, at_basic_plane="PTF" in thread)
    # In the other unit, a limit that has no finite form is taken at its last good step.
    shown = limits(thread, unit=unit)
    step = Decimal(10) ** -shown.decimals
    for element in Element:
        for end, outward, code in (("min", -1, "undersize"), ("max", 1, "oversize")):
            if (limit := getattr(shown.of(element), end)) is None:
                continue
            values = {Decimal(str(limit)): [], Decimal(str(limit)) + outward * step: [code]}
            if (own.unit, unit) == ("in", "mm"):
                values[Decimal(str(getattr(own.of(element), end))) * INCH] = []
            for value, codes in values.items():
                reading = parse_reading({"value": float(value), "element": element, "unit": unit})
                verdict = score(reading, plan)
                assert [reason.code for reason in verdict.reasons] == codes
                assert verdict.result == ("fail" if codes else "pass")


@given(THREADS)
def test_the_canonical_form_parses_back_to_the_same_thread(typed):
    thread = read_designation(typed).only_thread()
    assert read_designation(thread.designation).threads == (thread,)
    assert read_designation(f"  {thread.designation.replace('-', ' – ')} ").threads == (thread,)


@given(THREADS, st.sampled_from(["mm", "in"]))
def test_every_thread_has_a_card_whose_over_wires_limits_pass(thread, unit):
    (card,) = cards(thread, unit=unit)
    if wires := card.over_wires:
        for end in (wires.least, wires.most):
            reading = {"thread": thread, "unit": unit, "over_wires": end, "wire": wires.wire}
            assert pitchline.score(reading).result == "pass"


@pytest.mark.parametrize(
    ("designation", "pitch_diameter", "crest"),
    [
        ("G1/2", (19.793, 19.935), (18.631, 19.172)),
        ("G1/2 A", (19.651, 19.793), (20.671, 20.955)),
        ("G1/2 B", (19.509, 19.793), (20.671, 20.955)),
    ],
)
def test_a_g_size_is_a_name_and_not_a_diameter(designation, pitch_diameter, crest):
    found = limits(designation)
    crests = found.major if found.side == "external" else found.minor
    assert (found.pitch_diameter.min, found.pitch_diameter.max) == pitch_diameter
    assert (crests.min, crests.max) == crest


@pytest.mark.parametrize(
    ("thread", "ends"),
    [
        ("M10x0.5-6g", [9.57, 9.655]),
        ("M10-3n", [9.06, 9.11]),
        ("1/2-13 NC5 HF", [0.4531, 0.4584]),
        ("1/2-13 UNC-4 internal", [0.45, 0.4519]),
    ],
)
def test_a_special_thread_takes_its_limits_from_the_plan(thread, ends):
    table = f'[[feature]]\npart = "p"\nthread = "{thread}"\n'
    (plan,) = parse_plan(f"{table}limits.pitch_diameter = {ends}")
    verdicts = [score(parse_reading({"value": at}), plan) for at in (*ends, ends[1] + 0.0001)]
    assert [verdict.result for verdict in verdicts] == ["pass", "pass", "fail"]
    assert read_designation(verdicts[0].thread).threads == read_designation(thread).threads
    assert score(parse_reading({"value": 9, "element": "major"}), plan).result == "rejected"
    with pytest.raises(pitchline.InputError, match=r"needs limits\.pitch_diameter in the plan"):
        parse_plan(table)
    with pytest.raises(pitchline.InputError, match="more than one pitch"):
        parse_plan(f"{table}limits.pitch_diameter = {[end * 25.4 for end in ends]}")
