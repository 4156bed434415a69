import re
from pathlib import Path

import pytest

from daq.collector.station import load_station
from standards.errors import InputError
from tests.rig.terminal import station_file

SECOND = '\n[[instrument]]\ndriver = "mitutoyo-mux"\nport = "COM3"\nreading = { part = "a" }\n'


@pytest.fixture
def path(tmp_path):
    return station_file(tmp_path, "mqtt://127.0.0.1:18830", "COM3")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_outbox_lies_beside_a_station_file_however_it_was_saved(path, encoding):
    path.write_text(path.read_text(), encoding=encoding, newline="\r\n")
    assert load_station(path).outbox == path.parent / "bench-2.outbox"


def test_the_documented_station_file_loads(path):
    page = (Path(__file__).parents[3] / "docs" / "collector.md").read_text(encoding="utf-8")
    path.write_text(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    assert [each.form.blank for each in load_station(path).instruments] == ["over_wires", "value"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('station = "bench-2"', "", "station is missing"),
        ('"bench-2"', '"a/b"', "station 'a/b'"),
        ('"bench-2"', "2", "station: should be a valid string"),
        ("broker", "brokr", "unknown key 'brokr': did you mean broker?"),
        ("mqtt://", "http://", "broker must be written"),
        ("[[instrument]]", "[instrument]", "headed [[instrument]]"),
        ("mitutoyo-mux", "mux", "instrument 1: unknown driver 'mux'"),
        ('port = "COM3"', "", "instrument 1: port is missing"),
        ("COM3", "socket://server", "instrument 1: port: 'socket://server' is not like"),
        ("COM3", "C:\\ports", "single quotes"),
        ("channel = 1", "channel = 10", "instrument 1: channel:"),
        ("channel = 1", "poll = 0.2", "instrument 1: poll:"),
        ("channel = 1", "poll = inf", "instrument 1: poll:"),
        ("channel = 1", "baudrate = 2400", "did you mean baud?"),
        ("reading =", 'steps = ["wires"]\nreading =', "reading or the job's steps, not both"),
        ("reading =", 'unit = "cm"\n# reading =', "instrument 1: unit: should be 'mm' or 'in'"),
        ('part = "stud-40", ', "", "reading: part is missing"),
        (", wire = 0.866", "", "wire"),
        ("0.866", "nan", "reading: wire must be a finite number"),
        ("0.866", "0.866, lot = 2026-03-02", "reading: lot must be"),
        ("0.866", '0.866, stag = "before_coating"', "did you mean stage?"),
        ("0.866", "0.866, Master = 10.25", "did you mean master?"),
        ("0.866", '0.866, id = "a"', "leave id out"),
        ('"wires"', '"go_nogo"', "a go_nogo reading cannot hold wire"),
        ("0.866 }\n", "0.866 }" + SECOND, "with instrument 1, but channel is the same"),
        ("0.866 }\n", "0.866 }" + SECOND + "channel = 2\nbaud = 2400", "baud differs"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(path, old, new, message):
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError) as error:
        load_station(path)
    assert message in str(error.value).replace(str(path), "")
    assert path.name in str(error.value)


def test_a_folders_map_names_fields_as_the_flag_does(path):
    clean = path.read_text()
    folder = '\n[[instrument]]\ndriver = "folder"\npath = "drop"\nmap = {{ dP = "{}", N = "" }}\n'
    path.write_text(clean + folder.format("Pitch error"))
    assert load_station(path).instruments[1].hookup.map == {"dP": "pitch_error", "N": ""}
    path.write_text(clean + folder.format("pitch_eror"))
    with pytest.raises(InputError, match="map: unknown field 'pitch_eror': did you mean"):
        load_station(path)
