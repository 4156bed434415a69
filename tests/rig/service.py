"""A running service, in the test's own event loop, and a station that talks to it."""

import asyncio
import json
from contextlib import asynccontextmanager

import aiomqtt
import httpx
import pytest

from pitchline.service import running
from pitchline.settings import Settings
from tests.rig.waiting import PATIENCE

EXAMPLE = {
    "id": "a1",
    "time": "2026-03-02T06:15:00Z",
    "part": "stud-40",
    "thread": "M10x1.5-6g",
    "kind": "wires",
    "over_wires": 10.230,
    "wire": 0.866,
}
# Well before the server's 5 s, or it could close a connection just as it is used again.
LIMITS = httpx.Limits(keepalive_expiry=1)


@pytest.fixture
def serving(tmp_path):
    """`async with serving(broker=...) as (service, http)`; the same database each time."""

    @asynccontextmanager
    async def serve(**settings):
        defaults = {"data": tmp_path / "data", "port": 0, "mqtt_port": 0, "timezone": "UTC"}
        async with (
            running(Settings(**defaults | settings)) as service,
            web_client(service.url) as http,
        ):
            yield service, http

    return serve


@pytest.fixture(params=["embedded", "mosquitto"])
def either_broker(request):
    """The `broker` setting for each kind of broker."""
    return request.getfixturevalue("mosquitto").url if request.param == "mosquitto" else None


def web_client(url):
    return httpx.AsyncClient(
        base_url=url, timeout=PATIENCE, limits=LIMITS, trust_env=False, verify=False
    )


async def items(http, route="readings", **filters):
    answer = await http.get(f"/api/v1/{route}", params=filters)
    assert answer.status_code == 200, answer.text
    return answer.json()["items"]


class Station:
    def __init__(self, client, name):
        self.client, self.name = client, name

    async def send(self, content, channel="readings", **options):
        payload = content if isinstance(content, bytes) else json.dumps(content)
        await self.client.publish(f"pitchline/v1/{self.name}/{channel}", payload, qos=1, **options)

    async def verdicts(self):
        async with asyncio.timeout(PATIENCE):
            return json.loads((await anext(self.client.messages)).payload)

    async def ask(self, content, channel="readings", **options):
        await self.send(content, channel, **options)
        return await self.verdicts()


@asynccontextmanager
async def station(broker, name="lathe-1"):
    """A plain publisher that listens for its verdicts. `broker` needs only a `port`."""
    async with aiomqtt.Client("127.0.0.1", broker.port, timeout=PATIENCE) as client:
        await client.subscribe(f"pitchline/v1/{name}/verdicts", qos=1)
        yield Station(client, name)
