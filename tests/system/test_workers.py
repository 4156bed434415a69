"""Several processes on one broker and one database."""

import pytest

from spc.service import crew, gateway
from standards.errors import InputError
from tests.rig.service import EXAMPLE, items, station


@pytest.mark.parametrize("before", [{"role": "intake", "worker": "old"}, {"role": "all"}])
async def test_what_the_broker_kept_for_a_worker_that_is_gone_is_stored(
    serving, mosquitto, monkeypatch, before
):
    monkeypatch.setattr(crew, "BEAT_SECONDS", 0.1)
    monkeypatch.setattr(gateway, "QUIET_SECONDS", 0.2)
    async with serving(broker=mosquitto.url, **before):
        pass
    async with station(mosquitto) as lathe:
        for n in range(4):
            await lathe.send(EXAMPLE | {"id": f"r{n}"})
        async with serving(broker=mosquitto.url, role="intake", worker="new") as (_, http):
            answered = 0
            while answered < 4:
                answered += len(await lathe.verdicts())
            for n in range(4, 8):
                await lathe.ask(EXAMPLE | {"id": f"r{n}"})
            assert len(await items(http)) == 8


@pytest.mark.parametrize(("first", "second"), [("all", "intake"), ("intake", "all")])
async def test_the_roles_all_and_intake_do_not_mix(serving, mosquitto, first, second):
    async with serving(broker=mosquitto.url, role=first):
        with pytest.raises(InputError, match=f"a process with --role {first} is taking"):
            async with serving(broker=mosquitto.url, role=second):
                pass


async def test_an_intake_worker_needs_an_mqtt_5_broker(serving, tmp_path):
    async with serving(data=tmp_path / "other") as (other, _):
        for broker in (None, str(other.broker)):
            with pytest.raises(InputError, match="MQTT 5"):
                async with serving(role="intake", broker=broker):
                    pass
