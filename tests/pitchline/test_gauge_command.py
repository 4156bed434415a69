import json
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_documented_commands_run_and_leave_their_history(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = (ROOT / "docs/gauges.md").read_text(encoding="utf-8").split("```")[1]
    for line in example.splitlines()[1:]:
        words = [ROOT / word if "/" in word else word for word in shlex.split(line)[1:]]
        done = cli(*words)
        assert done.status == 0, done.err
    assert (tmp_path / "wear.png").read_bytes().startswith(b"\x89PNG")
    changes = json.loads(cli("gauge", "show", "PG-101", "--json").out)["changes"]
    assert [change["act"] for change in changes] == ["added", "changed", "withdrawn", "returned"]
    assert (changes[1]["why"], changes[1]["keys"]) == ("wears fast", {"interval_days": [180, 90]})
    for words, cause in (
        ("add PG-101 type=instrument", "already"),
        ("add x type=plug thread=M8-6H rol=go", "did you mean role"),
        ("show nothing", "no gauge"),
        ("return PG-101 --why again", "not withdrawn"),
        ("record PG-101 --passed --certificate c --on 2999-01-01", "and now"),
    ):
        refused = cli("gauge", *words.split())
        assert (refused.status, cause in refused.err) == (2, True), refused.err
