"""What the gateway owes after a commit: verdicts to the stations, and then the broker's due."""

import asyncio
from collections import defaultdict

import aiomqtt

from daq.message import encode
from daq.mqtt.busy import BusyClient
from daq.mqtt.topics import Topics
from spc.service.intake import Answer

# A controller that sends one reading at a time may have little room for an answer.
_MOST_JOINED = 20


class Receipts:
    """Those of one commit go out together, and a station's single readings share an answer."""

    def __init__(self, client: BusyClient, topics: Topics) -> None:
        self._client, self._topics = client, topics
        self._verdicts: dict[str, list[Answer]] = defaultdict(list)
        self._stored: list[aiomqtt.Message] = []

    def answer(
        self, delivered: aiomqtt.Message, station: str, stored: asyncio.Future[list[Answer]]
    ) -> None:
        """Call after the commit. If the link has dropped since, the message will come again."""
        answers = stored.result()
        single = len(answers) == 1
        if not single and station in self._verdicts:
            self._post(station)
        self._verdicts[station] += answers
        if not single or len(self._verdicts[station]) == _MOST_JOINED:
            self._post(station)
        self.acknowledge(delivered)

    def acknowledge(self, delivered: aiomqtt.Message, _after: object = None) -> None:
        if not self._stored:
            asyncio.get_running_loop().call_soon(self._send)
        self._stored.append(delivered)

    def _send(self) -> None:
        for station in list(self._verdicts):
            self._post(station)
        stored, self._stored = self._stored, []
        for delivered in stored:
            self._client.acknowledge(delivered)

    def _post(self, station: str) -> None:
        self._client.post(self._topics.verdicts(station), encode(self._verdicts.pop(station)))
