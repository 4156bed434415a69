"""The product as a user installs it: from a wheel, away from the checkout."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

from tests.rig.service import web_client

ROOT = Path(__file__).parents[2]
# An editable install would fill in whatever the wheel lacks, so the checkout is taken off the path.
LAUNCH = f"""
import sys
sys.path = [entry for entry in sys.path if entry != {str(ROOT)!r}]
from pitchline.cli import main
main()
"""


async def test_the_demo_runs_from_a_wheel(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)  # noqa: ASYNC221
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    command = [sys.executable, "-c", LAUNCH, "demo", "--port", "0", "--mqtt-port", "0"]
    with subprocess.Popen(  # noqa: ASYNC220
        [*command, "--seconds", "240"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        stdout=subprocess.PIPE,
        text=True,
    ) as demo:
        try:
            url = next(
                found[0] for line in demo.stdout if (found := re.search(r"http://\S+", line))
            )
            async with web_client(url) as http:
                page = (await http.get("/")).text
                assert "M10" in page
                linked = re.findall(r'(?:src|href)="(/static/[^"]+)"', page)
                assert {(await http.get(path)).status_code for path in linked} == {200}
        finally:
            demo.terminate()
    assert demo.returncode == 0
