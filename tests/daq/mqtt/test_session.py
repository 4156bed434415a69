from aiomqtt import ProtocolVersion

from daq.mqtt import session
from daq.mqtt.address import Broker
from tests.rig.waiting import PATIENCE


async def test_a_broker_that_comes_up_between_two_tries_is_not_taken_for_an_old_one(
    mosquitto, monkeypatch
):
    attempt = session._trouble_with

    async def start_after_the_first(*arguments):
        monkeypatch.setattr(session, "_trouble_with", attempt)
        trouble = await attempt(*arguments)
        mosquitto.start()
        return trouble

    mosquitto.stop()
    monkeypatch.setattr(session, "_trouble_with", start_after_the_first)
    assert await session.best_protocol(Broker.parse(mosquitto.url), PATIENCE) is ProtocolVersion.V5
