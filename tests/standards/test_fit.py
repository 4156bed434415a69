import json

import pytest

import pitchline
from standards.errors import InputError
from standards.fit import fit
from standards.limits import Range


@pytest.mark.parametrize(
    ("external", "internal", "least", "most"),
    [
        ("M10", "M10", 9.026 - 8.994, 9.206 - 8.862),
        ("M10-6H/6g", "M10-6H/6g", 0.032, 0.344),
        ("1/4-20 UNC-2A", "1/4 UNC", 0.2175 - 0.2164, 0.2224 - 0.2127),
        ("1/4-20 UNC-3A", "1/4 UNC-3B", 0, 0.2211 - 0.2147),
        ("G1/2 A", "G1/2", 0, 0.142 + 0.142),
        ("0.5-20 Whit. S. free", "0.5-20 Whit. S. normal", 0.4680 - 0.4666, 0.4748 - 0.4598),
    ],
)
def test_clearance_runs_between_the_published_pitch_diameters(external, internal, least, most):
    found = pitchline.fit(external, internal)
    assert found.mates
    assert not found.warnings
    assert (found.clearance.min, found.clearance.max) == pytest.approx((least, most))


def test_flanks_overlap_from_crest_to_crest():
    assert fit("M10", "M10").flank_overlap == Range(0.528, 0.796)  # 9.732 − 8.676, 9.968 − 8.376


def test_a_whitworth_pair_that_is_not_recommended_mates_with_a_warning():
    found = fit("1/4 BSW free", "1/4 BSW close")
    assert found.mates
    assert "not a recommended pair" in found.warnings[0]


def test_without_a_class_the_figures_span_every_class():
    found = fit("1/4 BSW", "1/4 BSW")
    assert found.external == "1/4-20 BSW external"
    assert found.clearance == Range(0, fit("1/4 BSW free", "1/4 BSW normal").clearance.max)
    assert any("close with medium" in note for note in found.notes)


@pytest.mark.parametrize(
    ("external", "internal", "codes", "alike"),
    [
        ("1/4 BSW", "1/4 UNC", "angle", True),
        ("1/2 UNC", "1/2 BSW", "pitch angle", True),
        ("1/2 NPTF", "G1/2", "angle form", True),
        ("G1/8", "1/8 NPSF", "pitch angle form", True),
        ("M5", "#10-32", "pitch size", True),
        ("3/8-16 UNC", "M10", "pitch size", True),
        ("M10 LH", "M10", "hand", True),
        ("M16xPh3P1.5", "M16x1.5", "starts", True),
        ("M10x1", "M10", "pitch", False),
        ("M10x1.5", "M12x1.5", "size", False),
        ("M12x1.5", "M10x1.5", "size", False),
        ("1/4 NPTF", "3/8 NPTF", "size", False),
        ("1/4 F-PTF", "1/4 NPTF", "pitch", False),
        ("1/4 F-PTF", "1/2 SPL-PTF", "size", False),
        ("1/4 PTF-SPL SHORT", "1/4 NPTF", "series", False),
    ],
)
def test_threads_that_differ_do_not_mate_and_look_alikes_are_named(
    external, internal, codes, alike
):
    found = fit(external, internal)
    assert not found.mates
    assert [reason.code for reason in found.reasons] == codes.split()
    assert any("look-alike" in warning for warning in found.warnings) == alike


@pytest.mark.parametrize(
    ("external", "internal", "pitches", "mates"),
    [
        ("NPTF", "NPSI", 3, True),
        ("NPTF-2", "NPTF", 2.5, True),
        ("NPTF", "NPSF", 2, True),
        ("NPTF", "PTF-SAE SHORT", 1.5, True),
        ("PTF-SAE SHORT", "NPSI", 2, True),
        ("PTF-SAE SHORT", "NPTF", 1.5, True),
        ("PTF-SAE SHORT", "NPSF", 1, False),
        ("PTF-SAE SHORT", "PTF-SAE SHORT", 0.5, False),
    ],
)
def test_dryseal_threads_engage_as_the_assembly_tables_say(external, internal, pitches, mates):
    found = fit(f"3/8 {external}", f"3/8 {internal}")
    assert found.mates == mates
    assert found.engagement.length == pytest.approx(0.24 + pitches / 18, abs=5e-5)


def test_what_the_figures_leave_out_is_a_warning():
    assert "coat" in fit("M10 before plating", "M10").warnings[0]
    assert "drawing" in fit("3/8 NPTF L1 RING LIMITS 2 to 3 turns", "3/8 NPTF").warnings[0]


def test_an_external_g_thread_without_a_class_is_not_named_like_the_internal_one():
    found = fit("G1/2", "G1/2")
    assert (found.external, found.internal) == ("G1/2 external", "G1/2")


def test_fine_threads_mate_with_no_tabulated_engagement():
    found = fit("1/4 F-PTF", "1/4 F-PTF")
    assert (found.mates, found.engagement) == (True, None)


@pytest.mark.parametrize(
    ("external", "internal", "says"),
    [
        ("M10-6H", "M10-6g", "the first thread, the external one"),
        ("1/4 NPSF", "1/4 NPSF", "no straight external thread"),
        ("1/4 NPTF", "1/4 NPT", "another thread"),
        ("M10x0.5", "M10x0.5", "is unknown"),
        ("M10", None, "must be text"),
    ],
)
def test_what_cannot_be_answered_is_refused(external, internal, says):
    with pytest.raises(InputError, match=says):
        fit(external, internal)


def test_the_command_answers_no_without_failing(cli):
    run = cli("fit", "1/4 BSW", "1/4 UNC")
    assert run.status == 0
    assert all(text in run.out for text in ("DOES NOT MATE", "55° and 60°", "look-alikes"))
    assert "0.032 to 0.344 mm" in cli("fit", "M10", "M10").out
    assert cli("fit", "M10", "banana").status == 2


def test_the_command_prints_json(cli):
    found = json.loads(cli("fit", "3/8 NPTF", "3/8 NPSI", "--json").out)
    assert (found["mates"], found["unit"], found["clearance"]) == (True, "in", None)
    assert found["engagement"] == {"beyond_l1": 3, "length": 0.4067}
