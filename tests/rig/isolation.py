"""Each test starts from the same process, whatever ran before it and whoever runs it."""

import gc
import logging
import os
import sys

import pytest

_FOR_TESTS = ("PITCHLINE_REFERENCE_DATA", "PITCHLINE_TEST_")
# A library's level is set as its user is imported, and so has to stay.
_OUR_LOGGERS = ("daq", "dashboards", "db", "pitchline", "spc")


def pytest_configure():
    # The settings of a real installation must not reach a test.
    for name in list(os.environ):
        if name.upper().startswith("PITCHLINE_") and not name.startswith(_FOR_TESTS):
            del os.environ[name]


def pytest_collection_finish():
    gc.freeze()  # or each full collection walks every imported library


@pytest.fixture(autouse=True)
def _untuned_process():
    """A command that ran in this process has set log levels and tuned the interpreter."""
    threshold, interval = gc.get_threshold(), sys.getswitchinterval()
    yield
    gc.set_threshold(*threshold)
    sys.setswitchinterval(interval)
    for name, logger in list(logging.root.manager.loggerDict.items()):
        if name.partition(".")[0] in _OUR_LOGGERS and getattr(logger, "level", None):
            logger.setLevel(logging.NOTSET)
