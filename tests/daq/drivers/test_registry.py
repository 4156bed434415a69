import tomllib
from decimal import Decimal

from daq.collector.station import load_station
from daq.drivers import DRIVERS
from daq.drivers.registry import Registry
from tests.rig.manual import blocks


def test_the_documented_plug_in_loads_beside_broken_ones(tmp_path, monkeypatch, caplog):
    (tmp_path / "acme_gauge.py").write_text(blocks("drivers", "python")[0])
    (tmp_path / "acme_broken.py").write_text("raise SystemExit('no licence')")
    ((group, points),) = tomllib.loads(blocks("drivers", "toml")[-1])["project"][
        "entry-points"
    ].items()
    points = {"bad": "acme_broken:DRIVER", "odd": "os:sep", "text": "acme_gauge:DRIVER", **points}
    info = tmp_path / "acme-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: acme\nVersion: 1\n")
    lines = [f"[{group}]", *(f"{name} = {target}" for name, target in points.items())]
    (info / "entry_points.txt").write_text("\n".join(lines))
    monkeypatch.syspath_prepend(tmp_path)

    drivers = Registry({"text": DRIVERS["text"]})
    assert drivers["text"] is DRIVERS["text"]
    assert not caplog.text
    assert list(drivers) == ["text", "acme"]
    assert drivers["acme"].parse(b"D=9.026", None)[0].value == Decimal("9.026")
    assert "no licence" in caplog.text


def test_the_documented_instruments_load(tmp_path):
    path = tmp_path / "station.toml"
    instruments = blocks("modbus", "toml") + blocks("drivers", "toml")[:-1]
    path.write_text('station = "a"\nbroker = "mqtt://plant"\n' + "".join(instruments))
    plc, *_, folder = (each.hookup for each in load_station(path).instruments)
    assert plc.memory.parent == tmp_path
    assert folder.source == str(tmp_path / "cmm-results")
