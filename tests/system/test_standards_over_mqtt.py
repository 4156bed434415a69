"""Every standard is reachable by its designation alone."""

from tests.rig.service import station

CASES = [
    # BS 84's own example has the limits 1.1924 to 1.1966.
    ({"thread": "1.25-12 Whit. S. close external", "value": 1.1966}, "pass", []),
    ({"thread": "1.25-12 Whit. S. close external", "value": 1.1923}, "fail", ["undersize"]),
    # 1.921 × 0.0005 carries it past the maximum.
    (
        {"thread": "1.25-12 Whit. S. close external", "value": 1.196, "pitch_error": 0.0005},
        "fail",
        ["virtual_size"],
    ),
    ({"thread": "1/4-20 UNC-2A", "go_enters": True, "nogo_turns": 3}, "pass", []),
    ({"thread": "G1/2", "go_enters": True, "nogo_turns": 3}, "fail", ["oversize"]),
    ({"thread": "1/4-18 NPSF", "l1": 0.25}, "fail", ["oversize"]),
    (
        {
            "thread": "3/8-18 NPTF-2",
            "side": "external",
            "l1": 0,
            "l2": 0,
            "crest": "B",
            "root": "MX",
        },
        "fail",
        ["root"],
    ),
    ({"thread": "M10-6g", "over_wires": 10.23, "wire": 0.866, "force": 2}, "pass", []),
]


async def test_each_standard_scores_a_reading_sent_over_mqtt(serving):
    message = [reading | {"part": f"p{n}"} for n, (reading, _, _) in enumerate(CASES)]
    async with serving() as (service, _), station(service.broker) as bench:
        verdicts = await bench.ask(message)
    found = [(v["result"], [reason["code"] for reason in v["reasons"]]) for v in verdicts]
    assert found == [(result, codes) for _, result, codes in CASES]
    assert any("elastic" in note for note in verdicts[-1]["notes"])


async def test_a_measured_flat_overrules_a_six_step_gauge_sent_later(serving):
    piece = {"part": "nipple", "serial": "1", "thread": "3/8-18 NPTF-2", "side": "external"}
    flats = piece | {"crest_flat": 0.004, "root_flat": 0.006}
    gauged = piece | {"l1": 0, "l2": 0, "crest": "MX"}
    async with serving() as (service, _), station(service.broker) as bench:
        assert [v["result"] for v in await bench.ask([flats, gauged])] == ["incomplete", "pass"]
