"""What a client of the embedded broker may do. deploy/mosquitto/acl says the same to Mosquitto."""

from dataclasses import dataclass
from typing import Self

from daq.mqtt.topics import Topics

_SPARKPLUG = "spBv1.0"


@dataclass(frozen=True)
class Rights:
    holder: str
    """Client ids count only among the connections of one holder. It holds no slash."""
    publish: tuple[str, ...]
    read: tuple[str, ...]

    @classmethod
    def unlimited(cls, holder: str) -> Self:
        return cls(holder, ("#",), ("#",))

    @classmethod
    def of_station(cls, name: str, topics: Topics) -> Self:
        return cls(
            f"station {name}",
            (topics.readings(name), topics.events(name), topics.status(name), topics.ping(name)),
            (topics.verdicts(name), topics.job(name), topics.pong(name), topics.alarms()),
        )

    @classmethod
    def of_reader(cls, holder: str, topics: Topics, *, sparkplug_host: bool) -> Self:
        """A Sparkplug host must also announce itself and ask for rebirths."""
        commands = (f"{_SPARKPLUG}/STATE/+", f"{_SPARKPLUG}/+/NCMD/+") if sparkplug_host else ()
        return cls(holder, commands, (f"{topics.prefix}/#", f"{_SPARKPLUG}/#"))

    def may_publish(self, topic: str) -> bool:
        return any(_covers(allowed, topic) for allowed in self.publish)

    def may_read(self, topic_filter: str) -> bool:
        return any(_covers(allowed, topic_filter) for allowed in self.read)


def _covers(allowed: str, asked: str) -> bool:
    """Whether the filter `allowed` matches every topic that `asked` matches."""
    ours, theirs = allowed.split("/"), asked.split("/")
    if ours[-1] == "#":
        ours.pop()
        del theirs[len(ours) :]
    return len(ours) == len(theirs) and all(
        our == their or (our == "+" and their != "#")
        for our, their in zip(ours, theirs, strict=True)
    )
