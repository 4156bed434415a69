import json
from pathlib import Path

import pytest
from openpyxl import Workbook
from pytest import approx

SAMPLE = Path(__file__).parents[2] / "docs/samples/grr-simulated.csv"
SIGMAS = {"EV": "repeatability", "AV": "appraiser", "GRR": "grr", "PV": "part", "TV": "total"}


@pytest.fixture
def msa(cli):
    def run(*arguments):
        done = cli("msa", *arguments, "--json")
        assert not done.err
        return json.loads(done.out)

    return run


def grr_figures(run):
    found = run("grr")
    figures = {short: found["sigma"][name] for short, name in SIGMAS.items()}
    for name, line in found["anova"].items():
        name = name.replace("repeatability", "equipment")
        figures |= {f"ss_{name}": line["ss"], f"F_{name}": line["f"], f"p_{name}": line["p"]}
        figures[f"F_{name}_vs_interaction"] = line["f_against_interaction"]
    figures |= {f"var_{name}": value for name, value in found["variance"].items()}
    figures["pct_contribution_GRR"] = found["percent_contribution"]["grr"]
    return figures | {"ndc": found["ndc"], "pct_study_GRR": found["percent_grr"]}


def range_figures(run):
    found = run("grr", "--method", "average-range")
    figures = {short: found["sigma"][name] for short, name in SIGMAS.items()}
    return found | figures | {f"pct_{s}": found["percent_study"][n] for s, n in SIGMAS.items()}


def attribute_figures(run):
    found = run("attribute")
    figures = {f"kappa_{p['first']}_{p['second']}": p["kappa"] for p in found["pairs"]}
    for name, one in found["appraisers"].items():
        right = one["effectiveness"]
        figures[f"effectiveness_pct_lo95_hi95_{name}"] = [right["percent"], *right["interval"]]
        figures[f"kappa_{name}_ref"] = one["kappa"]
        figures[f"miss_pct_{name}"] = one["miss_rate"]
        figures[f"false_alarm_pct_{name}"] = one["false_alarm_rate"]
    return figures | {"system_effectiveness_pct": found["effectiveness"]["percent"]}


def bias_figures(run):
    found = run("bias", "--reference", 6)
    return found | {"t_crit": found["t_critical"], "ci95": found["interval"]}


def type1_figures(run):
    flags = ("type1", "--reference", -4, "--tolerance", 15)
    found, other = run(*flags), run(*flags, "--percent", 15, "--spread", 4)
    figures = {"Cg": found["cg"], "Cgk": found["cgk"], "t_bias": found["t"]}
    return found | figures | {"Cg_15pct_4s": other["cg"], "Cgk_15pct_4s": other["cgk"]}


CASES = {
    "aiag_grr_anova": grr_figures,
    "aiag_grr_average_range": range_figures,
    "aiag_attribute": attribute_figures,
    "aiag_bias": bias_figures,
    "aiag_linearity": lambda run: run("linearity"),
    "jasp_type1": type1_figures,
}


@pytest.mark.parametrize("name", CASES)
def test_published_studies_are_reproduced(msa, reference, name):
    case = json.loads((reference / "spc/expected.json").read_text())[name]
    found = CASES[name](lambda kind, *flags: msa(kind, reference / "spc" / case["file"], *flags))
    for figure, known in case["figures"].items():
        # A published 6.3 may be exactly 6.25.
        slack = known.get("abs_tol", 1e-8) + 1e-12
        assert found[figure] == approx(known["value"], abs=slack), figure


def test_a_study_gives_the_same_however_it_was_saved(msa, tmp_path):
    rows = [line.split(",") for line in SAMPLE.read_text().splitlines()[1:]]
    head = ["Operator", "Part No.", "Trial", "Measurement [mm]"]
    lines = [f"{who};{part};{trial};{value.replace('.', ',')}" for part, who, trial, value in rows]
    text = "\r\n".join(["Study of a micrometer", "", ";".join(head), *lines[::-1], "Mean;;;8,93"])
    (tmp_path / "a.csv").write_text(text, encoding="utf-16")
    book = Workbook()
    for row in [head, *([who, int(part), int(n), float(x)] for part, who, n, x in rows)]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert msa("grr", tmp_path / "a.csv") == msa("grr", tmp_path / "a.xlsx") == msa("grr", SAMPLE)


def test_a_thread_gives_its_tolerance_in_the_unit_of_the_file(msa, cli, tmp_path):
    assert msa("grr", SAMPLE, "--thread", "M10x1.5-6g")["tolerance"] == 0.132
    inches = tmp_path / "inches.csv"
    inches.write_text("value\n0.3516\n0.3517\n")
    flags = ("type1", inches, "--reference", 0.3516, "--thread", "M10x1.5-6g")
    assert "look like in" in cli("msa", *flags).err
    assert msa(*flags, "--unit", "in")["tolerance"] == approx(0.132 / 25.4)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("", "part 1, appraiser op-17, trial 1 is missing"),
        ("1,op-17,1,", "part 1, appraiser op-17, trial 1 is missing"),
        ("1,op-17,1,8.9\n1,op-17,4,8.9", "part 1, appraiser op-17 has 4 trials instead of 3"),
        ("1,op-17,1,8.9x", "row 2: value: '8.9x' is not a number"),
        ("1,op-17,1,0.35 in", "one unit throughout"),
        ("1,,1,8.9", "row 2: appraiser: the cell is empty"),
    ],
)
def test_a_bad_row_stops_the_study_and_is_named(cli, tmp_path, row, message):
    head, _, *rest = SAMPLE.read_text().splitlines()
    (tmp_path / "a.csv").write_text("\n".join([head, row, *rest]))
    done = cli("msa", "grr", tmp_path / "a.csv")
    assert (done.status, done.out) == (2, "") and message in done.err


@pytest.mark.parametrize(
    ("kind", "table", "words"),
    [
        ("type1", "value,reference\n5,5\n5,5\n", "Readings of the master"),
        ("bias", "value,reference\n5,5\n5,5\n", "95% interval"),
        ("linearity", "value,reference\n5,5\n5,5\n6,6\n6,6\n", "Fitted line"),
        ("attribute", "appraiser,part,result\nMax,1,OK\nMax,2,no go\n", "Needs two trials"),
    ],
)
def test_a_study_with_nothing_to_see_is_drawn_and_is_inconclusive(
    cli, tmp_path, kind, table, words
):
    (tmp_path / "a.csv").write_text(table)
    flags = ("--tolerance", 1) * (kind == "type1")
    done = cli("msa", kind, tmp_path / "a.csv", "-o", tmp_path / "a.svg", *flags)
    assert "Inconclusive." in done.out and "nan" not in done.out.split()
    assert words in (tmp_path / "a.svg").read_text()
