"""Real servers on free loopback ports."""

import pytest

from pitchline.drills import processes
from pitchline.drills.servers import Mosquitto


def or_skip(make, *arguments, **options):
    """Without the program that it needs, the test is skipped."""
    try:
        return make(*arguments, **options)
    except processes.MissingProgram as error:
        pytest.skip(str(error))


def program(name):
    return or_skip(processes.program, name)


@pytest.fixture
def mosquitto(tmp_path):
    broker = or_skip(Mosquitto, tmp_path)
    broker.start()
    yield broker
    broker.stop()
