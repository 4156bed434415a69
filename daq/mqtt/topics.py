"""The names of the topics."""

from dataclasses import dataclass

from standards.errors import InputError

DEFAULT_PREFIX = "pitchline"
ANY_STATION = "+"
_LONGEST_NAME = 200


def check_station(name: str) -> str:
    """Return the name if it can stand as one level of a topic."""
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"a station's name needs 1 to {_LONGEST_NAME} characters")
    if not name.isprintable() or "/" in name or "+" in name or "#" in name:
        raise InputError(f"station {name!r}: a name cannot hold /, +, # or control characters")
    return name


def is_station(name: str) -> bool:
    try:
        check_station(name)
    except InputError:
        return False
    return True


@dataclass(frozen=True)
class Topics:
    prefix: str = DEFAULT_PREFIX

    def __post_init__(self) -> None:
        levels = self.prefix.split("/")
        if not all(levels) or not self.prefix.isprintable() or set(self.prefix) & set("+#$"):
            raise InputError(
                f"topic prefix {self.prefix!r}: write it like 'pitchline' or 'plant/quality', "
                "without +, # or $"
            )

    def readings(self, station: str) -> str:
        return f"{self.prefix}/v1/{station}/readings"

    def verdicts(self, station: str) -> str:
        return f"{self.prefix}/v1/{station}/verdicts"

    def events(self, station: str) -> str:
        return f"{self.prefix}/v1/{station}/events"

    def job(self, station: str) -> str:
        return f"{self.prefix}/v1/{station}/job"

    def ping(self, station: str) -> str:
        return f"{self.prefix}/v1/{station}/ping"

    def pong(self, station: str) -> str:
        return f"{self.prefix}/v1/{station}/pong"

    def status(self, station: str) -> str:
        return f"{self.prefix}/v1/{station}/status"

    def alarms(self) -> str:
        return f"{self.prefix}/v1/alarms"

    @staticmethod
    def station_of(topic: str) -> str:
        return topic.split("/")[-2]
