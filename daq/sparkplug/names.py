"""Sparkplug's topics, and users' names as levels of a topic or a metric's path."""

from dataclasses import dataclass

from standards.errors import InputError

_NAMESPACE = "spBv1.0"
_RESERVED = frozenset("/+#")
_LONGEST_ID = 200


def level(name: str) -> str:
    """The name as exactly one level. It is percent-encoded, so no two names give the same."""
    ends = (0, len(name) - 1)  # where a host might trim a space
    return "".join(
        "".join(f"%{byte:02X}" for byte in char.encode(errors="surrogatepass"))
        if char in _RESERVED or char == "%" or not char.isprintable() or (char == " " and i in ends)
        else char
        for i, char in enumerate(name)
    )


@dataclass(frozen=True)
class NodeId:
    group: str
    node: str
    primary_host: str | None = None

    def __post_init__(self) -> None:
        ids = {"group": self.group, "node": self.node, "primary_host": self.primary_host}
        for setting, name in ids.items():
            if name is not None and not _is_id(name):
                raise InputError(
                    f"setting sparkplug_{setting}: write 1 to {_LONGEST_ID} characters, "
                    "without /, +, # or control characters"
                )

    def topic(self, kind: str, station: str | None = None) -> str:
        topic = f"{_NAMESPACE}/{self.group}/{kind}/{self.node}"
        return topic if station is None else f"{topic}/{level(station)}"

    @property
    def state_topic(self) -> str | None:
        return self.primary_host and f"{_NAMESPACE}/STATE/{self.primary_host}"


def _is_id(name: str) -> bool:
    fits = bool(name.strip()) and len(name) <= _LONGEST_ID
    return fits and name.isprintable() and _RESERVED.isdisjoint(name)
