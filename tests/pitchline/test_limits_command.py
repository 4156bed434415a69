import json
import subprocess
import sys


def test_json_holds_the_limits_with_null_where_there_is_none(cli):
    found = json.loads(cli("limits", "M10", "--side", "internal", "--json").out)
    expected = {
        "designation": "M10x1.5-6H",
        "standard": "ISO 965-1",
        "side": "internal",
        "unit": "mm",
        "pitch": 1.5,
        "major": {"min": 10, "max": None},
        "pitch_diameter": {"min": 9.026, "max": 9.206},
        "minor": {"min": 8.376, "max": 8.676},
    }
    assert {key: found[key] for key in expected} == expected


def test_the_card_shows_limits_gauges_and_clause(cli):
    card = cli("limits", "1/4 BSW medium external").out
    assert all(text in card for text in ("0.2129", "0.2168", "NOT GO ring", "Table 4"))
    card = cli("limits", "3/8 NPTF", "--side", "internal").out
    assert all(text in card for text in ("L1 plug", "L3 plug", "turn limits as diameters"))


def test_whitworth_without_a_class_shows_every_class(cli):
    assert cli("limits", "1/4 BSW").out.count("1/4-20 BSW (") == 6
    found = json.loads(cli("limits", "1/4 BSW", "--side", "external", "--json").out)
    assert [each["class"] for each in found["classes"]] == ["close", "medium", "free"]


def test_a_wrong_designation_gets_one_line_and_status_2(cli):
    outcome = cli("limits", "1/2-13 BSW", "--json")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err == "pitchline: thread '1/2-13 BSW': 1/2 BSW has 12 tpi; 1/2-13 is UNC\n"


def test_a_missing_designation_is_a_usage_error(cli):
    assert cli("limits").status == 2
    assert "--side" in cli("limits", "--help").out


def test_limits_loads_no_heavy_library():
    script = "from pitchline.cli.commands.limits import app; app(['M10-6g'])"
    command = [sys.executable, "-X", "importtime", "-c", script]
    run = subprocess.run(command, capture_output=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.decode().splitlines()}
    assert "standards.catalog" in loaded
    assert loaded & {"pydantic", "numpy", "pandas"} == set()
