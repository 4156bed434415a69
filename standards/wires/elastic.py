"""The measuring force presses the wires in (JIS B 0261:2020, Annex A). Millimetres and newtons."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from standards.datafile import read_table


class Material(NamedTuple):
    modulus: float  # N/mm²
    poisson: float


STEEL, CARBIDE = Material(196_133, 0.28), Material(550_000, 0.2)
MATERIALS = {"steel": STEEL, "carbide": CARBIDE}
_FLATTENING = {STEEL: 4.705e-5, CARBIDE: 4.1e-5}  # k51 and k52, by the flat face's material
_BLOCK_WIDTH = 9


@dataclass(frozen=True)
class Contact:
    """What touches what. The default is that of A.3: all steel, and no gauge block."""

    part: Material = STEEL
    wire: Material = STEEL
    anvil: Material = STEEL
    gauge_block: bool = False


ALL_STEEL = Contact()


class Load(NamedTuple):
    force: float
    length: float  # of the line along which a wire touches the anvil


class StandardLoad(NamedTuple):
    least: Load
    median: Load
    most: Load

    def covers(self, load: Load) -> bool:
        return all(a <= x <= b for a, x, b in zip(self.least, load, self.most, strict=True))


@cache
def standard_load(pitch: float, tpi: float | None) -> StandardLoad | None:
    """The table's row, by `tpi` if there is one; between rows, the finer. None beyond the table."""
    rows = read_table(__file__, "jis_forces.csv")
    if tpi:
        reached = [row for row in rows if float(row["tpi_from"]) >= tpi]
        beyond = tpi < float(rows[-1]["tpi_to"])
    else:
        reached = [row for row in rows if float(row["pitch_from_mm"]) <= pitch]
        beyond = pitch > float(rows[-1]["pitch_to_mm"])
    if beyond or not reached:
        return None
    row = {name: float(cell) for name, cell in reached[-1].items()}
    return StandardLoad(
        Load(row["force_min_N"], row["contact_min_mm"]),
        Load(row["F0_N"], row["L0_mm"]),
        Load(row["force_max_N"], row["contact_max_mm"]),
    )


@cache
def _hertz_table() -> list[tuple[float, float]]:
    rows = read_table(__file__, "jis_hertz_coefficient.csv")
    return [(float(row["cos_tau"]), float(row["two_K_over_pi_mu"])) for row in rows]


def _hertz_coefficient(cos_tau: float) -> float:
    table = _hertz_table()
    after = bisect_right(table, cos_tau, 1, len(table) - 1, key=lambda row: row[0])
    (x0, k0), (x1, k1) = table[after - 1], table[after]
    return k0 + (k1 - k0) * (cos_tau - x0) / (x1 - x0)


def elastic_correction(
    basic: float, wire: float, angle: float, load: Load, median: Load, contact: Contact = ALL_STEEL
) -> float:
    """C2, to be added: how much further `load` presses than `median` does on steel.

    This is A.2, which for all steel is A.3. `basic` is the basic pitch diameter.

    >>> round(elastic_correction(9.026, 0.866, 60, Load(1, 7), Load(9.8, 7)), 5)
    -0.00221
    """
    half = math.radians(angle / 2)
    sin, cos = math.sin(half), math.cos(half)
    hertz = _hertz_coefficient((basic / sin - wire) / (basic / sin + wire))
    curvature = math.cbrt((1 / wire + sin / basic) / (sin + 0.05 * cos))
    softness = sum((1 - each.poisson**2) / each.modulus for each in (contact.part, contact.wire))
    pressed = math.cbrt(softness * load.force) ** 2 - 4.453e-4 * math.cbrt(median.force) ** 2
    on_flanks = 0.7629 / sin * hertz * curvature * pressed

    one_wire = _FLATTENING[contact.anvil] / load.length
    two_wires = _FLATTENING[STEEL] / _BLOCK_WIDTH if contact.gauge_block else one_wire
    flattened = (one_wire + two_wires / 2) * load.force - 7.058e-5 * median.force / median.length
    return on_flanks + flattened / math.cbrt(wire)
