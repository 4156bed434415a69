import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

gc.set_threshold(50_000)  # at Python's own 700, a fifth of the time for imports goes on collecting

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
# Hypothesis also draws on the constants of whichever modules are loaded by then, which would make
# the examples depend on the order of the tests.
providers._get_local_constants = providers.Constants

pytest_plugins = [
    "tests.rig.servers",  # first, because others import it
    "tests.rig.browser",
    "tests.rig.command",
    "tests.rig.databases",
    "tests.rig.isolation",
    "tests.rig.plant",
    "tests.rig.routes",
    "tests.rig.schema",
    "tests.rig.service",
    "tests.rig.shop",
    "tests.rig.statements",
    "tests.rig.terminal",
]


@pytest.fixture(scope="session")
def reference():
    """The folder of outside data with known answers."""
    folder = os.environ.get("PITCHLINE_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PITCHLINE_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("PITCHLINE_TEST_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipping is not allowed in this run: {report.longrepr}"
    return report
