import pytest

from daq.collector.station import load_station
from pitchline.offline import read_plan
from pitchline.settings import Settings
from standards.errors import InputError


@pytest.mark.parametrize("read", [load_station, read_plan, Settings.load])
@pytest.mark.parametrize(
    ("value", "complaint"),
    [
        pytest.param("9" * 5000, "not valid TOML", id="long number"),
        pytest.param("[" * 5000, "not valid TOML", id="deep nesting"),
        pytest.param(r'"C:\Users\plant"', "Windows paths in 'single quotes'", id="backslashes"),
    ],
)
def test_every_toml_file_is_refused_in_the_same_words(read, value, complaint, tmp_path):
    file = tmp_path / "bad.toml"
    file.write_text(f"data = {value}")
    with pytest.raises(InputError, match=f"bad.toml.*{complaint}"):
        read(file)
