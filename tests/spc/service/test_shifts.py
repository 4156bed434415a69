import re
from datetime import datetime, time, timedelta
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from pitchline.settings import Settings
from spc.service.shifts import ShiftRule, Shifts
from standards.errors import InputError

BERLIN = ZoneInfo("Europe/Berlin")
HOUR = timedelta(hours=1)
at = datetime.fromisoformat


def shifts_from(tmp_path, text):
    (tmp_path / "plant.toml").write_text(text)
    return Settings.load(tmp_path / "plant.toml").shifts


@pytest.mark.parametrize(("day", "hours"), [("03-28", 7), ("10-24", 9), ("06-01", 8)])
def test_a_night_follows_the_wall_clock_and_belongs_to_the_day_it_starts(day, hours):
    night = Shifts(BERLIN).at(at(f"2026-{day}T23:30Z"))
    assert (night.name, str(night.day)) == ("night", f"2026-{day}")
    assert night.end - night.start == hours * HOUR
    assert Shifts(BERLIN).at(night.start) == night
    assert Shifts(BERLIN).at(night.end).name == "early"


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe"])
def test_shifts_tile_a_year_even_with_boundaries_in_the_changed_hour(zone):
    edges = [time(0), time(2, 15), time(3), time(0)]
    shifts = Shifts(ZoneInfo(zone), [ShiftRule(str(a), a, b) for a, b in pairwise(edges)])
    year = at("2026-01-01T00:00Z"), at("2027-01-01T00:00Z")
    assert all(a.start < a.end == b.start for a, b in pairwise(shifts.between(*year)))
    assert shifts.worked(*year) == timedelta(days=365)


def test_the_manuals_settings_give_a_week_with_a_free_weekend(tmp_path):
    manual = (Path(__file__).parents[3] / "docs/schedule.md").read_text()
    shifts = shifts_from(tmp_path, re.search(r"```toml\n(.*?)```", manual, re.S)[1])
    assert shifts.at(at("2026-03-06T01:00+01:00")).name == "night"  # Thursday's
    assert shifts.at(at("2026-03-07T01:00+01:00")) is None
    assert shifts.worked(at("2026-03-02T00:00Z"), at("2026-03-09T00:00Z")) == (60 + 32) * HOUR


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ('{name="a", start="6", end="14:00"}', "a: start must be a time"),
        ('{name="a", start="6:00", end="14:00", days=["mo"]}', "'mo' is not mon"),
        ('{name="a", start="6:00", stop="14:00"}', "unknown key 'stop'"),
        ('{start="6:00", end="14:00"}', "needs a name"),
        ("", "at least one"),
        (
            '{name="a", start=22:00:00, end="7:00", days=["Sun"]},'
            '{name="b", start="6:00", end="14:00", days=["monday"]}',
            "a and b overlap at 06:00 on Mondays",
        ),
    ],
)
def test_a_faulty_shift_is_refused_with_its_cause(tmp_path, tables, cause):
    with pytest.raises(InputError, match=cause):
        shifts_from(tmp_path, f"shift = [{tables}]")
