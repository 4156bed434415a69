"""Simulated three-wire readings of a stable M10x1.5-6g, as a station sends them."""

import random
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import count
from typing import Any

_OVER_WIRES, _SIGMA, _WIRE = 10.227, 0.011, 0.866  # mid-tolerance, Cpk 2


def simulated(part: str, series: str = "") -> Iterator[dict[str, Any]]:
    """Without end, each stamped when it is drawn. Another `series` has other ids and values."""
    noise = random.Random(part + series)
    prefix = f"{noise.getrandbits(48):012x}"
    for number in count():
        yield {
            "id": f"{prefix}-{number}",
            "time": datetime.now(UTC).isoformat(),
            "part": part,
            "thread": "M10x1.5-6g",
            "kind": "wires",
            "over_wires": round(noise.gauss(_OVER_WIRES, _SIGMA), 4),
            "wire": _WIRE,
        }
